import { UNREPORTED_KEY, type Unreported } from '../../record/model/file-result'
import { ADDED, type ItemKind } from '../../record/model/unreported'
import type { Original } from '../../syntax/parsing/original'
import { countedItemsOf, type CountedItems } from './counted-items'

export function unreportedItemsOf({ data, before }: Unreported, original: Original): CountedItems {
  const items = countedItemsOf(data, original, UNREPORTED_KEY)
  items.statements.forEach((item, id) => (item.isAdded = before.statements[id] === ADDED))
  return items
}

/**
 * Returns one item for each counter of a file. Where a reported item adds up several counters, the unreported items of
 * those counters take its place.
 */
export function withUnreportedItems(reported: CountedItems, unreported: Unreported, original: Original): CountedItems {
  const more = unreportedItemsOf(unreported, original)
  const { statements, functions, branches } = unreported.replaced
  const sums = [
    ...statements.map(id => reported.statements[id]),
    ...functions.map(id => reported.functions[id]),
    ...branches.flatMap(id => reported.branches[id]?.arms),
  ]
  for (const item of sums) if (item) item.isSum = true

  function inCompiledOrder<Item>(kind: ItemKind, own: Item[], others: Item[]): Item[] {
    const replaced = new Set(unreported.replaced[kind])
    const ranked = [
      ...others.map((item, id) => ({ item, rank: unreported.before[kind][id]! })),
      ...own.flatMap((item, id) => (replaced.has(id) ? [] : [{ item, rank: id }])),
    ]
    return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item)
  }
  return {
    statements: inCompiledOrder('statements', reported.statements, more.statements),
    functions: inCompiledOrder('functions', reported.functions, more.functions),
    branches: inCompiledOrder('branches', reported.branches, more.branches),
  }
}

/** Returns the reported items, which are needed for markup, and those unreported items that were paired with code. */
export function withPairedItems(reported: CountedItems, all: CountedItems): CountedItems {
  const union = <Item>(own: Item[], others: Item[]): Item[] => [...new Set([...own, ...others])]
  return {
    statements: union(
      reported.statements,
      all.statements.filter(({ isPaired, isAdded }) => isPaired || isAdded),
    ),
    functions: union(
      reported.functions,
      all.functions.filter(({ isPaired }) => isPaired),
    ),
    branches: union(
      reported.branches,
      all.branches.filter(({ arms }) => arms.some(({ isPaired }) => isPaired)),
    ),
  }
}
