// What a run writes and prints, apart from its verdict. Each feature's code is loaded only when it is on.
import { resolve } from 'node:path'
import type { CoverageMap } from 'istanbul-lib-coverage'
import colors from 'tinyrainbow'
import type { JudgedRun } from '../judge/checks/judged-run'
import { guardDisk } from '../output/directory/disk-faults'
import { lostJson } from '../output/reports/lost-file'
import { fileOf, saveReport } from '../output/reports/report-files'
import { loadIstanbulReports, loadVitestReports } from '../output/reports/report-library'
import type { ReporterEntry } from '../output/reports/reporter-names'
import { writeFigures } from '../output/reports/write-reports'
import { quietly } from '../platform/support/errors'
import { timed } from '../platform/support/timing'
import type { BaseProvider } from '../platform/vitest/base-provider'
import type { RecordOrigin } from '../record/formats/format'
import { writeRecord } from '../record/formats/write-record'
import { figuresIn } from '../record/model/check'
import { DATA_FILES, OWN_REPORTERS } from '../record/model/report-names'
import type { Run } from '../record/model/run'
import type { Pipeline } from './pipeline'

export async function writeData(
  { root, run, patch, baseline }: JudgedRun & { run: Run },
  coverageMap: CoverageMap,
  provider: BaseProvider,
  { traits, settings }: Pipeline,
): Promise<void> {
  const { reportsDirectory: directory, reporter, skipFull, watermarks } = provider.options
  const print = (line: string): void => provider.ctx.logger.log(line)
  if (baseline) saveReport(directory, DATA_FILES.lost, lostJson(baseline.losses, root, directory))
  if (settings.patch)
    saveReport(directory, DATA_FILES.patch, patch && (await import('../output/reports/patch-file')).patchJson(patch))
  if (settings.perTest || run.catalog) {
    const { testsJson } = await import('../measure/per-test/write-tests-file')
    timed('perTest', () => saveReport(directory, DATA_FILES.tests, testsJson(run, directory)))
  }

  if (provider.hasTerminalReporter(reporter))
    print(colors.blue(' % ') + colors.dim('Coverage report from ') + colors.yellow('istanbul'))
  const library = traits.hasOwnReportLibrary ? await loadVitestReports(import.meta.url) : loadIstanbulReports()
  const reporters = reporter as ReporterEntry[]
  await writeFigures(coverageMap, { root, directory, library, skipFull, watermarks, reporters, print })
}

/** The files that the reporter `record` is to write. */
export const recordFilesOf = ({ reporter, reportsDirectory }: BaseProvider['options']): string[] =>
  (reporter as ReporterEntry[]).flatMap(entry =>
    entry[0] === 'record' ? [resolve(reportsDirectory, fileOf(entry))] : [],
  )

/** With `isForShow`, the usual file is written, if that is possible, though no reporter asks for it. */
export async function saveRecords(
  run: Run,
  options: BaseProvider['options'],
  findOrigin: () => Promise<RecordOrigin>,
  isForShow: boolean,
): Promise<void> {
  const { reportsDirectory: directory } = options
  const paths = recordFilesOf(options)
  if (!paths.length && !isForShow) return
  const origin = await timed('record', findOrigin)
  for (const path of paths) timed('record', () => guardDisk(directory, () => writeRecord(path, run, origin)))
  const usual = resolve(directory, OWN_REPORTERS.record)
  if (isForShow && !paths.includes(usual)) quietly(() => writeRecord(usual, run, origin))
}

export async function printDetails(
  { root, verdict, run, patch, baseline, packageTable }: JudgedRun,
  { settings }: Pipeline,
  print: (text: string) => void,
): Promise<void> {
  if (packageTable) print((await import('../output/wording/packages-text')).packagesText(packageTable))
  if (patch) print((await import('../output/wording/patch-text')).patchText(patch, figuresIn(verdict, 'patch')))
  else if (settings.patch && run?.shard)
    print('Patch coverage is measured when the shards are merged with --merge-reports.')
  if (baseline) print((await import('../output/wording/losses-text')).baselineText(baseline, root))
}
