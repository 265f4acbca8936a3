// Adds up the results of shards or of records.
import { withoutQuery } from '../../platform/support/files'
import { mergeResults } from '../combine/merge-results'
import { isItemless, renumberTests } from '../model/file-result'
import type { CountedWith, RunResults } from '../model/run'
import { TestCatalog } from '../model/test-catalog'

/** The given results are changed in the process, and must not be used again. */
export function joinResults(parts: RunResults[]): RunResults {
  const catalog = knowsTests(parts) ? new TestCatalog() : undefined
  for (const part of parts) {
    const numbers = part.catalog?.tests.map(test => catalog?.numberOf(test)) ?? []
    for (const result of part.files.values()) renumberTests(result, index => numbers[index])
  }
  const uncountedParts = partsThatNoneLoaded(parts)
  const results = parts.flatMap(part => [...part.files.values()])
  const withRows = new Set(results.filter(({ rowless }) => !rowless).map(({ data }) => data.path))
  const files = mergeResults(results)
  for (const [path, result] of files) if (withRows.has(path) && result.rowless === 'unchanged') delete result.rowless

  const distinct = new Map(parts.flatMap(({ gaps }) => gaps.map(gap => [JSON.stringify(gap), gap])))
  const gaps = [...distinct.values()].filter(gap => gap.kind !== 'does-not-compile' || !files.has(gap.file))
  return { files, gaps, uncountedParts, catalog }
}

/** A file's tests would seem to be all of them, if a part without `perTest` had run that file too. */
function knowsTests(parts: RunResults[]): boolean {
  const loadedBy = ({ files }: RunResults): string[] =>
    [...files].flatMap(([path, result]) => (result.untested || isItemless(result) ? [] : path))
  const recording = parts.filter(({ catalog }) => catalog)
  const recorded = new Set(recording.flatMap(loadedBy))
  return recording.length > 0 && parts.every(part => part.catalog || !loadedBy(part).some(path => recorded.has(path)))
}

/** An option that differs between the parts gets a value that no single run has. */
export function joinOptions(parts: CountedWith[]): CountedWith {
  const names = new Set(parts.flatMap(options => Object.keys(options)))
  const valueOf = (name: string): string => [...new Set(parts.map(options => options[name]))].sort().join()
  return Object.fromEntries(Array.from(names, name => [name, valueOf(name)]))
}

/** A run that loaded a script, and does not list a part of it, has loaded that part. */
function partsThatNoneLoaded(runs: RunResults[]): string[] {
  const hasLoaded = ({ files, uncountedParts }: RunResults, part: string): boolean =>
    !uncountedParts?.includes(part) && files.has(withoutQuery(part)) && !files.get(withoutQuery(part))!.untested
  const listed = new Set(runs.flatMap(({ uncountedParts = [] }) => uncountedParts))
  return [...listed].filter(part => !runs.some(run => hasLoaded(run, part)))
}
