import { UNREPORTED_KEY, type Unreported } from '../model/outcome'
import { ADDED, type ItemKind } from '../model/unreported'
import type { Original } from '../syntax/original'
import { marksOf, type Marks } from './marks'

export function unreportedMarksOf({ data, before }: Unreported, original: Original): Marks {
  const marks = marksOf(data, original, UNREPORTED_KEY)
  marks.statements.forEach((mark, id) => (mark.isAdded = before.statements[id] === ADDED))
  return marks
}

/** One mark for each counter of a file: the unreported ones take the places of the items that merge them. */
export function withUnreportedMarks(reported: Marks, unreported: Unreported, original: Original): Marks {
  const more = unreportedMarksOf(unreported, original)
  const { statements, functions, branches } = unreported.replaced
  const sums = [
    ...statements.map(id => reported.statements[id]),
    ...functions.map(id => reported.functions[id]),
    ...branches.flatMap(id => reported.branches[id]?.arms),
  ]
  for (const mark of sums) if (mark) mark.isSum = true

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

/** The reported marks, which alone describe markup, and the unreported ones that have found their code. */
export function withPairedMarks(reported: Marks, all: Marks): Marks {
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
