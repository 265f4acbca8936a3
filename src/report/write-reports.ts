import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { ExplorerInput } from '../explorer/data'
import { guardDisk } from '../reports-directory/disk-faults'
import { withDirectoryLock } from '../reports-directory/lock'
import { timed } from '../support/timing'
import { reportToGithub } from './github-actions'
import { istanbulReporters, type ReportSettings } from './istanbul-reporters'
import { markdownSummary } from './markdown'
import type { ReporterEntry } from './reporter-names'

export interface ReportJob extends Omit<ExplorerInput, 'watermarks'>, ReportSettings {
  reporters: ReporterEntry[]
  /** Further files to write, by name. Where the content is undefined, an earlier run's file of that name is removed. */
  dataFiles: Record<string, string | undefined>
  print: (line: string) => void
}

export async function writeReports(job: ReportJob): Promise<void> {
  const { directory } = job
  const runIstanbulReporter = istanbulReporters(job.coverageMap, job)

  function save(name: string, content: string | undefined): void {
    const path = resolve(directory, name)
    guardDisk(directory, () => {
      if (content === undefined) return rmSync(path, { force: true })
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, content)
    })
  }

  async function run(entry: ReporterEntry): Promise<void> {
    const [name, { file }] = entry
    const fileOr = (usual: string): string => (typeof file === 'string' ? file : usual)
    if (name === 'explorer') save(fileOr('explorer.html'), (await import('../explorer/html')).explorerPage(job))
    else if (name === 'markdown') save(fileOr('coverage.md'), markdownSummary(job))
    else if (name === 'github-actions') reportToGithub(job, job.print)
    else await runIstanbulReporter(entry)
  }

  await withDirectoryLock(directory, async () => {
    for (const [name, content] of Object.entries(job.dataFiles)) save(name, content)
    for (const entry of job.reporters) await timed(`${entry[0]} report`, () => run(entry))
  })
}
