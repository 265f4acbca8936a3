import type { CountedItem } from '../../lines/pairing/counted-items'
import type { Items, Targets } from '../../record/model/items'
import type { Layout } from '../../record/model/layout'
import type { Span } from '../../syntax/parsing/node'

/**
 * For each item that the author wrote, the id of the compiled item whose counter counts it, or -1. Arms are numbered
 * through all branches.
 */
export interface CounterIds {
  statements: number[]
  functions: number[]
  arms: number[]
}

/** See `numberedResults`. */
export const idOf = (item: CountedItem | undefined): number => (item ? item.hits - 1 : -1)

const armCount = ({ branches }: Items): number => branches.reduce((count, { arms }) => count + arms.length, 0)

/** Has the counters of compiled code feed the rows of a layout of written items. */
export function withCounters(layout: Layout, ids: CounterIds, compiled: Items): Layout {
  function rowsOf(size: number, counters: number[], writtenRows: number[]): number[] {
    const rows = new Array<number>(size).fill(-1)
    counters.forEach((id, written) => id >= 0 && (rows[id] = writtenRows[written]!))
    return rows
  }
  const { targets: written, unreported } = layout
  const armRows = rowsOf(armCount(compiled), ids.arms, written.arms.flat())
  let next = 0
  const targets: Targets = {
    statements: rowsOf(compiled.statements.length, ids.statements, written.statements),
    functions: rowsOf(compiled.functions.length, ids.functions, written.functions),
    arms: compiled.branches.map(({ arms }) => armRows.slice(next, (next += arms.length))),
  }
  return {
    ...layout,
    targets,
    unreported: unreported && { ...unreported, layout: withCounters(unreported.layout, ids, compiled) },
  }
}

export interface WrittenPlace {
  source: number
  start: number
}

/** The written items that have a row in `layout`, and no counter. */
export function itemsWithoutCounter({ targets }: Layout, ids: CounterIds, scripts: { items: Items }[]): WrittenPlace[] {
  function lacking(counters: number[], rows: number[] | number[][], spansOf: (items: Items) => Span[]): WrittenPlace[] {
    if (!counters.includes(-1)) return []
    const places = scripts.flatMap(({ items }, source) => spansOf(items).map(({ start }) => ({ source, start })))
    const flatRows = rows.flat()
    return places.filter((_, id) => counters[id]! < 0 && flatRows[id]! >= 0)
  }
  return [
    ...lacking(ids.statements, targets.statements, ({ statements }) => statements),
    ...lacking(ids.functions, targets.functions, ({ functions }) => functions.map(({ decl }) => decl)),
    ...lacking(ids.arms, targets.arms, ({ branches }) =>
      branches.flatMap(branch => branch.arms.map(arm => arm ?? branch)),
    ),
  ]
}
