// Call these functions while the reports directory is locked.
import type { CoverageMap } from 'istanbul-lib-coverage'
import { timed } from '../../platform/support/timing'
import type { ExplorerInput } from '../explorer/data'
import { istanbulReporters, type ReportSettings } from './istanbul-reporters'
import { fileOf, saveReport } from './report-files'
import { copyOf, keepingPacked } from './reported-map'
import { isIstanbulReporter, isOwnReporter, type ReporterEntry } from './reporter-names'

export interface ReportJob {
  directory: string
  reporters: ReporterEntry[]
  print: (line: string) => void
}

/** Runs Istanbul's reporters and custom ones, which know nothing of the verdict. */
export async function writeFigures(coverageMap: CoverageMap, job: ReportJob & ReportSettings): Promise<void> {
  const entries = job.reporters.filter(([name]) => !isOwnReporter(name))
  const onlyReads = entries.every(([name]) => isIstanbulReporter(name))
  const run = istanbulReporters(onlyReads ? keepingPacked(coverageMap) : copyOf(coverageMap), job)
  for (const entry of entries) await timed(`${entry[0]} report`, () => run(entry))
}

/** Runs the reporters that open with the verdict. */
export async function drawVerdict(judged: ExplorerInput, { directory, reporters, print }: ReportJob): Promise<void> {
  const drawings = {
    explorer: async () => (await import('../explorer/html')).explorerPage(judged),
    markdown: async () => (await import('./markdown')).markdownSummary(judged),
  }
  for (const entry of reporters) {
    const [name] = entry
    if (name === 'explorer' || name === 'markdown')
      saveReport(directory, fileOf(entry), await timed(`${name} report`, drawings[name]))
  }
  // This comes last, since what it has printed and appended cannot be drawn again if another report fails.
  if (reporters.some(([name]) => name === 'github-actions'))
    (await import('./github-actions')).reportToGithub(judged, print)
}
