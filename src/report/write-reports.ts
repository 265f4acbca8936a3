import type { ExplorerInput } from '../explorer/data'
import { withDirectoryLock } from '../reports-directory/lock'
import { timed } from '../support/timing'
import { istanbulReporters, type ReportSettings } from './istanbul-reporters'
import { fileOf, saveReport } from './report-files'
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
  const save = (name: string, content: string | undefined): void => saveReport(directory, name, content)

  async function run(entry: ReporterEntry): Promise<void> {
    const [name] = entry
    if (name === 'explorer') save(fileOf(entry), (await import('../explorer/html')).explorerPage(job))
    else if (name === 'markdown') save(fileOf(entry), (await import('./markdown')).markdownSummary(job))
    else if (name === 'github-actions') (await import('./github-actions')).reportToGithub(job, job.print)
    else await runIstanbulReporter(entry)
  }

  await withDirectoryLock(directory, async () => {
    for (const [name, content] of Object.entries(job.dataFiles)) save(name, content)
    for (const entry of job.reporters) await timed(`${entry[0]} report`, () => run(entry))
  })
}
