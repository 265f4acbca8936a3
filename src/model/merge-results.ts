import { groupBy } from '../support/collections'
import { isScriptFile } from '../syntax/original'
import { lineOf } from '../syntax/position'
import { toSpan } from './istanbul-data'
import type { FileResult } from './outcome'
import { pairItems, type Item } from './pair-items'

/** Groups results by path and merges each group. The results are used up. */
export function mergeResults(results: Iterable<FileResult>): Map<string, FileResult> {
  const groups = groupBy(results, ({ data }) => data.path)
  const merged = new Map<string, FileResult>()
  for (const path of [...groups.keys()].sort()) {
    const group = groups.get(path)!
    const real = group.filter(result => !result.untested)
    const candidates = real.length ? real : group
    // A template compiles to unrelated code for each target, so only a script's extra items are the author's.
    const accountsOfParts = groupBy(candidates, ({ part }) => part).values()
    const parts = Array.from(accountsOfParts, accounts => foldAll(accounts, isScriptFile(path)))
    merged.set(path, { ...foldAll(parts, true), part: undefined })
  }
  return merged
}

function foldAll(results: FileResult[], adopts: boolean): FileResult {
  const [base, ...others] = fullestFirst(results)
  for (const other of others) foldInto(base!, other, adopts)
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

/** Adds `other`'s hits to the same items of `base`, which also `adopts` those on lines where it has none. */
export function foldInto(base: FileResult, other: FileResult, adopts: boolean): void {
  const { data } = base
  const add = (one: number, another: number): number => one + another

  const statementIds = fold(
    data.statementMap,
    data.s,
    other.data.statementMap,
    other.data.s,
    range => ({ kind: '', ...toSpan(range) }),
    add,
    adopts,
  )
  fold(data.fnMap, data.f, other.data.fnMap, other.data.f, ({ loc }) => ({ kind: '', ...toSpan(loc) }), add, adopts)
  fold(
    data.branchMap,
    data.b,
    other.data.branchMap,
    other.data.b,
    ({ type, loc, locations }, hits) => ({ kind: `${type} ${hits.length}`, ...toSpan(loc ?? locations[0]) }),
    (one, another) => one.map((hits, arm) => hits + another[arm]!),
    adopts,
  )

  for (const [otherId, tests] of Object.entries(other.tests ?? {})) {
    const id = statementIds.get(otherId)
    if (id !== undefined) (base.tests ??= {})[id] = [...new Set([...(base.tests[id] ?? []), ...tests])]
  }
}

/**
 * Folds one kind of item, and returns the id that each of the other side's ids has now. An item without a partner
 * is adopted only where `base` has none starting on its line; elsewhere it is the same code, cut differently.
 */
function fold<Meta, Hits>(
  map: Record<string, Meta>,
  hits: Record<string, Hits>,
  otherMap: Record<string, Meta>,
  otherHits: Record<string, Hits>,
  toItem: (meta: Meta, hits: Hits) => Item,
  add: (one: Hits, another: Hits) => Hits,
  adopts: boolean,
): Map<string, string> {
  const ids = Object.keys(map)
  const otherIds = Object.keys(otherMap)
  const items = ids.map(id => toItem(map[id]!, hits[id]!))
  const otherItems = otherIds.map(id => toItem(otherMap[id]!, otherHits[id]!))
  const lines = new Set(items.map(item => lineOf(item.start)))
  const newIds = new Map<string, string>()
  let nextId = ids.reduce((next, id) => Math.max(next, +id + 1), 0)

  pairItems(items, otherItems).forEach((partner, index) => {
    const otherId = otherIds[index]!
    if (partner >= 0) {
      const id = ids[partner]!
      hits[id] = add(hits[id]!, otherHits[otherId]!)
      newIds.set(otherId, id)
    } else if (adopts && !lines.has(lineOf(otherItems[index]!.start))) {
      map[nextId] = otherMap[otherId]!
      hits[nextId] = otherHits[otherId]!
      newIds.set(otherId, String(nextId++))
    }
  })
  return newIds
}
