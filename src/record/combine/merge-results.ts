import { groupBy } from '../../platform/support/collections'
import { isScriptFile } from '../../syntax/parsing/original'
import { isItemless, type FileResult } from '../model/file-result'
import { addResultTo } from './add-result'
import { joinSplitModules } from './join-split-modules'

/** Is called with the number of a file's hits that matched no item. */
type OnUnmatched = (path: string, hits: number) => void

/**
 * Merges all results for each path into one. The given results are changed in the process, and must not be used again.
 */
export function mergeResults(results: Iterable<FileResult>, onUnmatched?: OnUnmatched): Map<string, FileResult> {
  const groups = groupBy(results, ({ data }) => data.path)
  const merged = new Map<string, FileResult>()
  for (const path of [...groups.keys()].sort()) {
    const withCode = preferring(groups.get(path)!, ({ rowless }) => rowless !== 'no-code')
    const withItems = preferring(withCode, result => !isItemless(result))
    const candidates = preferring(withItems, ({ untested }) => !untested)
    // The items that only one result has are kept for a script, but not for a component: a template compiles to
    // unrelated code for a server and for a browser.
    const resultsOfParts = groupBy(candidates, ({ part }) => part).values()
    const parts = Array.from(resultsOfParts, sameParts => addAllResults(sameParts, isScriptFile(path), onUnmatched))
    const isSplit = parts.length > 1 && isScriptFile(path)
    const whole = isSplit ? joinSplitModules(fullestFirst(parts)) : addAllResults(parts, true, onUnmatched)
    merged.set(path, { ...whole, part: undefined })
  }
  return merged
}

function preferring(results: FileResult[], isBetter: (result: FileResult) => boolean): FileResult[] {
  return results.some(isBetter) ? results.filter(isBetter) : results
}

function addAllResults(results: FileResult[], adopts: boolean, onUnmatched?: OnUnmatched): FileResult {
  const [base, ...others] = fullestFirst(results)
  for (const other of others) {
    const unmatched = addResultTo(base!, other, adopts)
    onUnmatched?.(other.data.path, unmatched)
  }
  return base!
}

/**
 * Sorts results by their number of items, most first. Ties are broken by content, so that the order does not depend on
 * which worker or shard finished first.
 */
function fullestFirst(results: FileResult[]): FileResult[] {
  if (results.length === 1) return results
  const ranked = results.map(result => {
    const { s, f, b, statementMap, fnMap, branchMap } = result.data
    const size = Object.keys(s).length + Object.keys(f).length + Object.values(b).flat().length
    return { result, size, shape: JSON.stringify([statementMap, fnMap, branchMap]) }
  })
  return ranked
    .sort((a, b) => b.size - a.size || (a.shape < b.shape ? -1 : +(a.shape > b.shape)))
    .map(({ result }) => result)
}
