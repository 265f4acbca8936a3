import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { FileResult } from '../merge/merge-files'
import { timed } from '../support/timing'
import { withDirectoryLock } from './directory-lock'
import { istanbulReporters, type ReportSettings } from './istanbul-reporters'
import type { ReporterEntry } from './reporter-names'

export function toCoverageMap(files: Map<string, FileResult>): CoverageMap {
  return libCoverage.createCoverageMap(Object.fromEntries(Array.from(files, ([path, { data }]) => [path, data])))
}

export async function writeReports(coverageMap: CoverageMap, reporters: ReporterEntry[], settings: ReportSettings): Promise<void> {
  const runIstanbulReporter = istanbulReporters(coverageMap, settings)
  await withDirectoryLock(settings.directory, async () => {
    for (const entry of reporters) await timed(`${entry[0]} report`, () => runIstanbulReporter(entry))
  })
}
