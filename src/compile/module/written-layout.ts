// The items of scripts are those that Istanbul finds in the text that the author wrote.
import type { Items } from '../../record/model/items'
import type { Layout } from '../../record/model/layout'
import { ITEM_KINDS } from '../../record/model/unreported'
import { visit } from '../../syntax/parsing/node'
import type { Position } from '../../syntax/parsing/position'
import type { Mapped } from '../remap/mapper'
import { layOut, mapItems, type RemapOptions } from '../remap/remap'
import { layOutUnreported } from '../remap/unreported-items'
import type { WrittenScript } from '../source-only/by-structure'

/** Joins the lists of several sources. Nearly always there is one, whose long lists are not copied. */
export function joined<Kind extends string, Lists extends Record<Kind, unknown[]>>(
  parts: Lists[],
  kinds: Kind[],
): Lists {
  if (parts.length === 1) return parts[0]!
  return Object.fromEntries(kinds.map(kind => [kind, parts.flatMap((part): unknown[] => part[kind])])) as Lists
}

export const allItemsOf = (scripts: { items: Items }[]): Items =>
  joined(
    scripts.map(({ items }): Items => items),
    ITEM_KINDS,
  )

/**
 * Lays out the items of some scripts, less those that their hints leave out. `hasCounter` is asked of each statement
 * that this package adds, since one without a counter would look like code that never ran.
 */
export function layOutAsWritten(scripts: WrittenScript[], hasCounter: (id: number) => boolean = () => true): Layout {
  const sourceHints = scripts.map(({ hints }) => (hints.isEmpty ? undefined : hints))
  const options = scripts.map(({ original }, source): RemapOptions => ({
    toPosition: offset => original.lines.positionAt(offset),
    map: (start: Position, end: Position): Mapped => ({ source, start, end }),
    sourceHints,
  }))
  const mapped = scripts.map(({ items }, source) => mapItems(items, options[source]!))
  const items = allItemsOf(scripts)
  const all = joined(mapped, ITEM_KINDS)
  const layout = layOut(
    all,
    items,
    scripts.map(({ path }) => path),
    { mergesPlaces: false },
  )
  if (scripts.length > 1 || !items.statements.at(-1)?.isAdded) return layout
  const placing = { ...options[0]!, mapInside: options[0]!.map, isAddedWanted: hasCounter }
  return { ...layout, unreported: layOutUnreported(items, all, layout, placing) }
}

/** An enum has no item as it is written, but its file keeps the row that upstream gives it. */
export function hasEnum({ original: { text, root } }: WrittenScript): boolean {
  let isFound = false
  if (text.includes('enum')) visit(root!, ({ type }) => void (isFound ||= type === 'TSEnumDeclaration'))
  return isFound
}
