// Stores the last run for `show`. It is kept with the cache, so that it needs no reporter and adds nothing to the
// reports.
import { mkdirSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { FileCoverageData } from 'istanbul-lib-coverage'
import { version } from '../../package.json'
import { emptyFile } from '../model/istanbul-data'
import type { FileResult, Unreported } from '../model/file-result'
import type { IgnoreRules } from '../model/rules'
import type { RunFacts } from '../model/run-facts'
import { openBuffered } from '../report/buffered-writer'
import type { ReporterEntry } from '../report/reporter-names'
import { quietly } from '../support/errors'
import { cacheDirectory, modifiedAt, relativePath, tryRead, writeAtomically } from '../support/files'

export const JSON_REPORT = 'coverage-final.json'

/** All paths are from the Vitest root. */
interface StoredLastRun {
  release: string
  /** The reports directory. */
  directory: string
  /** Tells whether the JSON report has been replaced or removed since. */
  reportTime: number | undefined
  /** The file with the run's Istanbul data: the JSON report if there is one, or else a file in the cache. */
  data: string
  rules: IgnoreRules
  partial: string | undefined
  uncompiled: string[]
  /** `key` is the file's key in the Istanbul data. */
  files: { path: string; key: string; hash: string | undefined; untested?: boolean; unreported?: Unreported }[]
}

export interface LastRun extends Pick<StoredLastRun, 'directory' | 'rules' | 'partial' | 'uncompiled'> {
  files: { path: string; hash: string | undefined; result: FileResult }[]
}

const lastRunFileIn = (root: string): string => join(cacheDirectory(root), 'last-run.json')

export function forgetLastRun(root: string): void {
  quietly(() => rmSync(lastRunFileIn(root), { force: true }))
}

/** Stores the run. Call it after the reports are written, since it refers to the JSON report. */
export function saveLastRun(run: RunFacts, directory: string, reporters: ReporterEntry[]): void {
  const {
    root,
    outcome,
    rules: { ignoreClassMethods, v8Hints },
  } = run
  // A file of imports and exports has no row, but it is a miss when nothing loads it.
  const results = [...outcome.files.values()].filter(
    ({ rowless, untested }) => !rowless || (rowless === 'no-items' && untested),
  )
  const report = join(directory, JSON_REPORT)
  const hasReport = reporters.some(([name, options]) => name === 'json' && !Object.keys(options).length)
  const dataPath = hasReport ? report : join(cacheDirectory(root), 'last-run-data.json')
  const stored: StoredLastRun = {
    release: version,
    directory: relativePath(root, directory),
    reportTime: modifiedAt(report),
    data: relativePath(root, dataPath),
    rules: { ignoreClassMethods, v8Hints },
    partial: outcome.partial,
    uncompiled: outcome.uncompiled.map(file => relativePath(root, file)),
    files: results.map(({ data: { path }, untested, unreported }) => ({
      path: relativePath(root, path),
      key: path,
      hash: run.hashOf(path),
      untested,
      unreported: unreported && { ...unreported, tests: undefined },
    })),
  }
  forgetLastRun(root)
  quietly(() => {
    mkdirSync(cacheDirectory(root), { recursive: true })
    if (!hasReport) writeData(dataPath, results)
    writeAtomically(lastRunFileIn(root), JSON.stringify(stored))
  })
}

/** Writes the data one file at a time, since all of a large project would not fit in one string. */
function writeData(path: string, results: FileResult[]): void {
  const writer = openBuffered(path)
  writer.write('{')
  results.forEach(({ data }, index) =>
    writer.write(`${index ? ',' : ''}${JSON.stringify(data.path)}:${JSON.stringify(data)}`),
  )
  writer.write('}')
  writer.close()
}

/** Returns the last run in a root, or undefined if there was none, or its reports have been replaced since. */
export function readLastRun(root: string): LastRun | undefined {
  return quietly(() => {
    const stored = JSON.parse(tryRead(lastRunFileIn(root)) ?? '') as StoredLastRun
    const reportTime = modifiedAt(resolve(root, stored.directory, JSON_REPORT))
    if (stored.release !== version || stored.reportTime !== reportTime) return undefined
    const data = JSON.parse(tryRead(resolve(root, stored.data)) ?? '') as Record<string, FileCoverageData>
    const files = stored.files.map(({ path, key, hash, untested, unreported }) => {
      const result = { data: { ...(data[key] ?? emptyFile(key)), path: resolve(root, path) }, untested, unreported }
      return { path, hash, result }
    })
    return { ...stored, files }
  })
}

/** Where the last run in a root wrote its reports, if that is known. */
export function lastReportsDirectory(root: string): string | undefined {
  return quietly(() => resolve(root, (JSON.parse(tryRead(lastRunFileIn(root)) ?? '') as StoredLastRun).directory))
}
