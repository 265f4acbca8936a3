// Finds the results that `show` answers from.
import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { MergedInputs } from '../../measure/merge/merge-inputs'
import { readTestsData, type TestsData } from '../../measure/per-test/read-tests-file'
import { rulesOf } from '../../measure/per-test/tests-file'
import { UserError } from '../../platform/support/errors'
import { foldersAbove, isInside, modifiedAt, realPath, sourceDigest } from '../../platform/support/files'
import { fromEntry } from '../../record/formats/file-entry'
import { readRecord } from '../../record/formats/read-record'
import type { RunVerdict } from '../../record/model/check'
import { reportedResults, type FileResult } from '../../record/model/file-result'
import { DATA_FILES, ISTANBUL_REPORTERS, OWN_REPORTERS } from '../../record/model/report-names'
import type { IgnoreRules } from '../../record/model/rules'
import { filesWithGap, whyPartial, type Run } from '../../record/model/run'
import { loadBabelParser } from '../../syntax/parsing/babel-parser'
import { readChecks } from '../reports/read-checks'
import { lastRecordIn, lastReportsDirectory, readLastRun } from './last-run'
import { reportsDirectoriesIn, rootsToSearch } from './reports-directories'

const RUN_FILES = [OWN_REPORTERS.record, DATA_FILES.tests, ISTANBUL_REPORTERS.json]

export interface MeasuredFile {
  /** The file's absolute path, with symlinks resolved. */
  path: string
  result: FileResult
  rules: IgnoreRules
  /** Whether the file on disk is the one that was measured. */
  fits: () => boolean
}

export interface RunData {
  files: MeasuredFile[]
  partial?: string
  /** Absolute paths of files that did not compile. */
  uncompiled: string[]
  /** The directory of the run's reports. */
  directory: string
  verdict?: RunVerdict
  /** The run left a verdict, but no figures. */
  isVerdictOnly?: boolean
}

/** The run nearest above a path, or the one whose reports are in `given`. */
export async function findRun(
  start: string,
  given: string | undefined,
  selects: (path: string) => boolean,
): Promise<RunData> {
  const roots = [start, ...foldersAbove(start)]
  if (given === undefined) {
    const ownPackage = roots.find(root => existsSync(join(root, 'package.json'))) ?? start
    const isOwn = (path: string): boolean => isInside(ownPackage, path)
    for (const root of rootsToSearch(start, [DATA_FILES.checks, ...RUN_FILES])) {
      // A run in a folder above this package may be a monorepo's, or unrelated. It is used only if it measured files of
      // this package.
      const isWanted = (path: string): boolean => selects(path) && (isOwn(root) || isOwn(path))
      const run = (await lastRunIn(root)) ?? (await newestReportsIn(root, isWanted))
      if (run && (isOwn(root) || run.files.some(({ path }) => isOwn(path)))) return run
    }
    throw noData('')
  }
  const directory = realPath(resolve(given))
  for (const root of new Set([...roots, ...foldersAbove(directory)])) {
    const run = await lastRunIn(root, directory)
    if (run) return run
  }
  const run = await reportsIn(directory, start, selects)
  if (!run) throw noData(` in ${given}`)
  return run
}

export function noData(place: string): UserError {
  return new UserError(
    `No coverage data was found${place}. Run "vitest run --coverage" until the tests pass, ` +
      `or use --dir to name a directory that holds ${ISTANBUL_REPORTERS.json}.`,
  )
}

async function lastRunIn(root: string, wanted?: string): Promise<RunData | undefined> {
  const last = readLastRun(root, wanted)
  if (!last) return undefined
  const { directory, verdict, id } = last
  if (id === undefined) return verdictOnly(directory, verdict)
  // The cache only saves the need for a reporter, so the reports are read when it is damaged.
  const recorded = await readRecord(lastRecordIn(root), root).catch(() => undefined)
  return recorded?.run.id === id ? { ...fromRun(recorded.run, directory), verdict } : undefined
}

const verdictOnly = (directory: string, verdict: RunVerdict | undefined): RunData => ({
  files: [],
  uncompiled: [],
  directory,
  verdict,
  isVerdictOnly: true,
})

function fromRun(run: Run, directory: string): RunData {
  // A file of imports and exports has no row, but it is a miss when nothing loads it.
  const results = [...run.files.values()].filter(
    ({ rowless, untested }) => !rowless || (rowless === 'no-items' && untested),
  )
  const files = results.map((result): MeasuredFile => {
    const path = realPath(result.data.path)
    return { path, result, rules: run.rules, fits: () => result.hash === sourceDigest(path) }
  })
  return { files, partial: whyPartial(run), uncompiled: filesWithGap(run, 'does-not-compile'), directory }
}

function fromTestsData({ root, data }: TestsData, directory: string): RunData {
  const files = Object.entries(data.files).map(([name, entry]): MeasuredFile => {
    const path = realPath(resolve(root, name))
    const fits = (): boolean => entry.hash === sourceDigest(path)
    return { path, result: fromEntry(data, entry, path), rules: rulesOf(data, entry), fits }
  })
  return { files, partial: data.partial, uncompiled: [], directory }
}

async function newestReportsIn(root: string, selects: (path: string) => boolean): Promise<RunData | undefined> {
  const known = lastReportsDirectory(root)
  const withRecord = known && existsSync(join(known, OWN_REPORTERS.record)) ? known : undefined
  let newest: RunData | undefined
  for (const directory of reportsDirectoriesIn(root, RUN_FILES, withRecord)) {
    const run = await reportsIn(directory, root, selects)
    if (run?.files.some(({ path }) => selects(path))) return run
    newest ??= run
  }
  return newest
}

/** A run writes its record after its other data, and its verdict last. An older one is therefore of an earlier run. */
async function reportsIn(
  directory: string,
  root: string,
  selects: (path: string) => boolean,
): Promise<RunData | undefined> {
  const [checks, record, tests, report] = [
    DATA_FILES.checks,
    OWN_REPORTERS.record,
    DATA_FILES.tests,
    ISTANBUL_REPORTERS.json,
  ].map(name => join(directory, name)) as [string, string, string, string]
  const isLatest = (path: string, others: string[]): boolean =>
    existsSync(path) && others.every(other => !(modifiedAt(other)! > modifiedAt(path)!))
  const verdict = isLatest(checks, [record, tests, report]) ? readChecks(directory) : undefined
  if (isLatest(record, [tests, report])) return { ...fromRun((await readRecord(record, root)).run, directory), verdict }
  if (existsSync(tests)) return { ...fromTestsData(readTestsData(tests), directory), verdict }
  // The totals of all files tell whether a list of losses belongs to this report.
  const isWanted = existsSync(join(directory, DATA_FILES.lost)) ? () => true : selects
  return existsSync(report) ? { ...(await fromJsonReport(report, isWanted)), verdict } : undefined
}

/**
 * Reads a `coverage-final.json`. It does not identify the text of its sources, so a source is taken to fit when it is
 * older than the report and has every place in it.
 */
async function fromJsonReport(report: string, selects: (path: string) => boolean): Promise<RunData> {
  const root = realPath(process.cwd())
  const mappingOption = `"vitest-istanbul merge ${relative('', dirname(report)) || '.'} --map-path from=to"`
  const merged = await MergedInputs.read([report], { root, mappings: [], mappingOption, selects })
  const files = reportedResults(merged.alone(loadBabelParser())).map((result): MeasuredFile => {
    const path = resolve(result.data.path)
    const fits = (): boolean => modifiedAt(path)! <= modifiedAt(report)!
    return { path, result, rules: { ignoreClassMethods: [] }, fits }
  })
  return { files, uncompiled: [], directory: dirname(report) }
}
