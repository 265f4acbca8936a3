// Finds the results that `show` answers from.
import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { LOST_FILE } from '../baseline/losses'
import { MergedInputs } from '../merge/merge-inputs'
import { reportedResults, type FileResult } from '../model/file-result'
import type { IgnoreRules } from '../model/rules'
import { readTestsData, type TestsData } from '../per-test/read-tests-file'
import { fromEntry } from '../record/file-entry'
import { rulesOf, TESTS_FILE } from '../per-test/tests-file'
import { UserError } from '../support/errors'
import { foldersAbove, isInside, modifiedAt, realPath, sourceDigest } from '../support/files'
import { loadBabelParser } from '../syntax/babel-parser'
import { JSON_REPORT, readLastRun } from './last-run'
import { reportsDirectoriesIn } from './reports-directories'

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
    for (const root of roots) {
      // A run in a folder above this package may be a monorepo's, or unrelated. It is used only if it measured files of
      // this package.
      const isWanted = (path: string): boolean => selects(path) && (isOwn(root) || isOwn(path))
      const run = lastRunIn(root) ?? (await newestReportsIn(root, isWanted))
      if (run && (isOwn(root) || run.files.some(({ path }) => isOwn(path)))) return run
    }
    throw noData('')
  }
  const directory = realPath(resolve(given))
  for (const root of new Set([...roots, ...foldersAbove(directory)])) {
    const run = lastRunIn(root, directory)
    if (run) return run
  }
  const run = await reportsIn(directory, selects)
  if (!run) throw noData(` in ${given}`)
  return run
}

function noData(place: string): UserError {
  return new UserError(
    `No coverage data was found${place}. Run "vitest run --coverage" until the tests pass, ` +
      `or use --dir to name a directory that holds ${JSON_REPORT}.`,
  )
}

function lastRunIn(root: string, directory?: string): RunData | undefined {
  const run = readLastRun(root)
  if (!run || (directory !== undefined && directory !== realPath(resolve(root, run.directory)))) return undefined
  const files = run.files.map(({ path: name, hash, result }): MeasuredFile => {
    const path = realPath(resolve(root, name))
    return { path, result, rules: run.rules, fits: () => hash === sourceDigest(path) }
  })
  const uncompiled = run.uncompiled.map(file => resolve(root, file))
  return { files, partial: run.partial, uncompiled, directory: resolve(root, run.directory) }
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
  let newest: RunData | undefined
  for (const directory of reportsDirectoriesIn(root, [TESTS_FILE, JSON_REPORT])) {
    const run = await reportsIn(directory, selects)
    if (run?.files.some(({ path }) => selects(path))) return run
    newest ??= run
  }
  return newest
}

async function reportsIn(directory: string, selects: (path: string) => boolean): Promise<RunData | undefined> {
  const [tests, report] = [join(directory, TESTS_FILE), join(directory, JSON_REPORT)]
  if (existsSync(tests)) return fromTestsData(readTestsData(tests), directory)
  // The totals of all files tell whether a list of losses belongs to this report.
  const isWanted = existsSync(join(directory, LOST_FILE)) ? () => true : selects
  return existsSync(report) ? fromJsonReport(report, isWanted) : undefined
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
