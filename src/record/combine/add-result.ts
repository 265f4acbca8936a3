import type { BranchMapping, FileCoverageData, FunctionMapping, Range } from 'istanbul-lib-coverage'
import { lineOf } from '../../syntax/parsing/position'
import type { FileResult, Unreported } from '../model/file-result'
import { armKey, functionKey, toPositionSpan } from '../model/istanbul-data'
import { ADDED } from '../model/unreported'
import { pairItems, type PlacedItem } from './pair-items'

/** How to read, pair and add one kind of item: statements, functions or branches. */
interface ItemAdder<Meta, Hits> {
  of: (data: FileCoverageData) => [Record<string, Meta>, Record<string, Hits>]
  toItem: (meta: Meta, hits: Hits) => PlacedItem
  /** Whether two items that have the same place are different items all the same. */
  differ?: (one: Meta, another: Meta) => boolean
  add: (one: Hits, another: Hits) => Hits
  keysOf: (id: string, hits: Hits) => string[]
}

const STATEMENTS: ItemAdder<Range, number> = {
  of: ({ statementMap, s }) => [statementMap, s],
  toItem: range => ({ kind: '', ...toPositionSpan(range) }),
  add: (one, another) => one + another,
  keysOf: id => [id],
}
const FUNCTIONS: ItemAdder<FunctionMapping, number> = {
  of: ({ fnMap, f }) => [fnMap, f],
  toItem: ({ loc }) => ({ kind: '', ...toPositionSpan(loc) }),
  add: STATEMENTS.add,
  keysOf: id => [functionKey(id)],
}
const BRANCHES: ItemAdder<BranchMapping, number[]> = {
  of: ({ branchMap, b }) => [branchMap, b],
  toItem: ({ type, loc, locations }, hits) => ({
    kind: `${type} ${hits.length}`,
    ...toPositionSpan(loc ?? locations[0]),
  }),
  // A compiler may turn `a ?? b` into a null check. That check has the place and the two arms of the author's branch,
  // but both of its arms lie in `a`.
  differ: ({ type, locations }, another) =>
    type === 'binary-expr' && locations.some((arm, index) => index > 0 && areApart(arm, another.locations[index])),
  add: (one, another) => one.map((hits, arm) => hits + another[arm]!),
  keysOf: (id, hits) => hits.map((_, arm) => armKey(id, arm)),
}

function areApart(one: Range, another: Range | undefined): boolean {
  if (!another) return false
  const [a, b] = [toPositionSpan(one), toPositionSpan(another)]
  return a.start !== b.start && (a.end <= b.start || b.end <= a.start)
}

/**
 * Adds the hits of `other` to the same items of `base`, and returns how many hits found no such item. With `adopts`, an
 * item of `other` that has no partner becomes a new item of `base`, unless an item of `base` starts on its line: then
 * it is probably the same code, cut differently.
 */
export function addResultTo(base: FileResult, other: FileResult, adopts: boolean): number {
  function addKind<Meta, Hits extends number | number[]>(kind: ItemAdder<Meta, Hits>): number {
    const [map, hits] = kind.of(base.data)
    const [otherMap, otherHits] = kind.of(other.data)
    const ids = Object.keys(map)
    const otherIds = Object.keys(otherMap)
    const items = ids.map(id => itemOf(base, kind, id))
    const otherItems = otherIds.map(id => itemOf(other, kind, id))
    const lines = new Set(items.map(item => lineOf(item.start)))
    let nextId = ids.reduce((next, id) => Math.max(next, +id + 1), 0)
    let unmatched = 0

    const partners = pairItems(items, otherItems).map((partner, index) =>
      partner >= 0 && kind.differ?.(map[ids[partner]!]!, otherMap[otherIds[index]!]!) ? -1 : partner,
    )

    partners.forEach((partner, index) => {
      const otherId = otherIds[index]!
      const added = otherHits[otherId]!
      const isAdopted = partner < 0 && adopts && !lines.has(lineOf(otherItems[index]!.start))
      const id = isAdopted ? String(nextId++) : ids[partner]
      if (id === undefined) {
        for (const count of [added].flat()) unmatched += count
        return
      }
      if (isAdopted) map[id] = otherMap[otherId]!
      hits[id] = isAdopted ? added : kind.add(hits[id]!, added)
      if (other.tests)
        addTests(
          base,
          kind.keysOf(id, added),
          kind.keysOf(otherId, added).map(key => other.tests![key]),
        )
    })
    return unmatched
  }
  if (base.unreported && other.unreported) addResultTo(base.unreported, other.unreported, false)
  return addKind(STATEMENTS) + addKind(FUNCTIONS) + addKind(BRANCHES)
}

/**
 * Describes an item for pairing. Unreported items pair only when they start at the same position, because they are too
 * sparse for their order to confirm a looser match.
 */
function itemOf<Meta, Hits>(result: FileResult | Unreported, kind: ItemAdder<Meta, Hits>, id: string): PlacedItem {
  const [map, hits] = kind.of(result.data)
  const item = kind.toItem(map[id]!, hits[id]!)
  if (!('before' in result)) return item
  const isAdded = map === result.data.statementMap && result.before.statements[+id] === ADDED
  return { ...item, kind: `${item.kind} ${isAdded ? 'added' : item.start}` }
}

export function addTests(result: FileResult, keys: string[], lists: (number[] | undefined)[]): void {
  const tests = (result.tests ??= {})
  keys.forEach((key, index) => {
    if (lists[index]) tests[key] = [...new Set([...(tests[key] ?? []), ...lists[index]])]
  })
}
