// Adds the result of `mutate` to the reports. The figures that a coverage run wrote there stay.
import { resolve } from 'node:path'
import { MUTANTS } from '../../judge/checks/mutants'
import { isExplorerPage, withSurvivors } from '../../output/explorer/html'
import { checkAnnotations, survivorAnnotations } from '../../output/reports/annotations'
import { saveChecks } from '../../output/reports/checks-file'
import { continueStepSummary } from '../../output/reports/github-actions'
import { withSurvivorsSection } from '../../output/reports/markdown-survivors'
import { hasVerdict, verdictSection, withVerdict } from '../../output/reports/markdown-verdict'
import { fileOf, saveReport } from '../../output/reports/report-files'
import type { ReportJob } from '../../output/reports/write-reports'
import { Git } from '../../platform/git/git'
import { placesOnHead } from '../../platform/git/pull-request'
import { quietly } from '../../platform/support/errors'
import { slash, tryRead } from '../../platform/support/files'
import { figuresIn, type RunVerdict } from '../../record/model/check'
import type { MutationSummary } from '../../record/model/mutation-summary'
import { DATA_FILES } from '../../record/model/report-names'
import type { MutationRun } from '../feature'
import { mutationJson } from './json'

export interface JudgedMutants {
  root: string
  verdict: RunVerdict
  /** The verdict that the reports had before. */
  earlier: RunVerdict | undefined
  /** Absent when no mutant could be tried. */
  tried?: { run: MutationRun; summary: MutationSummary }
}

/** Call it while the reports directory is locked. */
export function writeMutationReports(judged: JudgedMutants, { directory, reporters, print }: ReportJob): void {
  const { root, verdict, earlier, tried } = judged
  const withSection = (markdown: string): string =>
    withSurvivorsSection(markdown, tried?.summary, figuresIn(verdict, MUTANTS))

  /** A report that a flag asked for is not in the config, and still has to show the new verdict. */
  function amend(name: string, isOwn: (text: string) => boolean, change: (text: string) => string): void {
    const read = (file: string): string => tryRead(resolve(directory, file)) ?? ''
    const files = new Set(reporters.filter(entry => entry[0] === name).map(fileOf))
    if (isOwn(read(fileOf([name, {}])))) files.add(fileOf([name, {}]))
    for (const file of files) saveReport(directory, file, change(read(file)))
  }

  saveChecks(directory, verdict)
  saveReport(directory, DATA_FILES.mutation, tried && mutationJson(tried.run))
  amend('explorer', isExplorerPage, page => withSurvivors(page, root, verdict, tried?.summary))
  amend('markdown', hasVerdict, page => withSection(withVerdict(page, verdict)))
  if (!reporters.some(([name]) => name === 'github-actions')) return
  checkAnnotations(verdict.checks.filter(({ name }) => name === MUTANTS)).forEach(line => print(line))
  if (tried) annotateSurvivors(tried.run, tried.summary).forEach(line => print(line))
  const now = verdictSection(verdict)
  continueStepSummary({ before: earlier && verdictSection(earlier), now, more: withSection('') }, print)
}

function annotateSurvivors({ facts: { root }, plan }: MutationRun, summary: MutationSummary): string[] {
  const git = quietly(() => Git.find(root))
  const paths = plan.targets.map(({ path }) => path)
  const places = git && placesOnHead(git, root, paths)
  return survivorAnnotations(summary, file => places?.get(slash(resolve(root, file))) ?? { path: file, hunks: [] })
}
