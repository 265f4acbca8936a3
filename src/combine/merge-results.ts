import { isItemless, type FileResult } from '../model/outcome'
import { groupBy } from '../support/collections'
import { isScriptFile } from '../syntax/original'
import { addResultTo } from './add-result'
import { joinSplitModules } from './join-split-modules'

/** Learns how many hits of a file had no item to go to. */
type OnUnmatched = (path: string, hits: number) => void

/** Groups results by path and merges each group. The results are used up. */
export function mergeResults(results: Iterable<FileResult>, onUnmatched?: OnUnmatched): Map<string, FileResult> {
  const groups = groupBy(results, ({ data }) => data.path)
  const merged = new Map<string, FileResult>()
  for (const path of [...groups.keys()].sort()) {
    const withCode = preferring(groups.get(path)!, ({ rowless }) => rowless !== 'no-code')
    const withItems = preferring(withCode, result => !isItemless(result))
    const candidates = preferring(withItems, ({ untested }) => !untested)
    // A template compiles to unrelated code for each target, so only a script's extra items are the author's.
    const accountsOfParts = groupBy(candidates, ({ part }) => part).values()
    const parts = Array.from(accountsOfParts, accounts => addAllResults(accounts, isScriptFile(path), onUnmatched))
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

/** The order must not depend on which worker or shard finished first. */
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
