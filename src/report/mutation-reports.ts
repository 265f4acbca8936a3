// Adds the survivors of `mutate` to the configured reports. What a coverage run wrote there stays.
import { resolve } from 'node:path'
import { withSurvivors } from '../explorer/html'
import { Git } from '../git/git'
import { placesOnHead } from '../git/pull-request'
import type { MutationRun } from '../mutate/feature'
import type { MutationSummary } from '../mutate/output/format'
import { MUTATION_FILE, mutationJson } from '../mutate/output/json'
import { withDirectoryLock } from '../reports-directory/lock'
import { quietly } from '../support/errors'
import { slash, tryRead } from '../support/files'
import { survivorAnnotations } from './annotations'
import { addToStepSummary } from './github-actions'
import { withSurvivorsSection } from './markdown-survivors'
import { fileOf, saveReport } from './report-files'

export async function writeMutationReports(
  run: MutationRun,
  summary: MutationSummary,
  print: (line: string) => void,
): Promise<void> {
  const { root, reportsDirectory: directory, reporters } = run.facts
  const amend = (name: string, change: (earlier: string) => string): void =>
    saveReport(directory, name, change(tryRead(resolve(directory, name)) ?? ''))

  function reportToGithub(): void {
    const git = quietly(() => Git.find(root))
    const paths = run.plan.targets.map(({ path }) => path)
    const places = git && placesOnHead(git, root, paths)
    const onHead = (file: string) => places?.get(slash(resolve(root, file))) ?? { path: file, hunks: [] }
    survivorAnnotations(summary, onHead).forEach(line => print(line))
    addToStepSummary(() => withSurvivorsSection('', summary), print)
  }

  await withDirectoryLock(directory, () => {
    saveReport(directory, MUTATION_FILE, mutationJson(run))
    for (const entry of reporters) {
      const [name] = entry
      if (name === 'explorer') amend(fileOf(entry), page => withSurvivors(page, summary, root))
      else if (name === 'markdown') amend(fileOf(entry), page => withSurvivorsSection(page, summary))
      else if (name === 'github-actions') reportToGithub()
    }
  })
}
