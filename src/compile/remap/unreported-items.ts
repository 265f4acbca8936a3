import { NO_ITEMS, type BranchItem, type Items } from '../../record/model/items'
import { NOWHERE, type Layout, type UnreportedLayout } from '../../record/model/layout'
import { ADDED, type ItemKind, type UnreportedLinks } from '../../record/model/unreported'
import { bySpan, type Span } from '../../syntax/parsing/node'
import { lastAtMost, type Position } from '../../syntax/parsing/position'
import type { Mapped } from './mapper'
import { layOut, mapItems, noPlaces, type MappedBranch, type MappedItems, type RemapOptions } from './remap'

export interface UnreportedOptions extends RemapOptions {
  /** Maps a span by the mappings inside it, from the first to the last. */
  mapInside: RemapOptions['map']
  /**
   * Maps a span by the last mapping before it. It is absent for a component, where so much code is generated that this
   * would mislead.
   */
  mapBefore?: RemapOptions['map']
  folded?: Position[]
  /** Whether a statement that this package adds is to have an item, given its place. */
  isAddedWanted: (id: number, place: Mapped) => boolean
}

/**
 * Lays out the unreported items of a module with one source. They are of three kinds: items that share a row of
 * `layout`, items that it drops for lack of a source location, and items that Istanbul does not count.
 */
export function layOutUnreported(
  items: Items,
  mapped: MappedItems,
  layout: Layout,
  options: UnreportedOptions,
): UnreportedLayout | undefined {
  const { targets } = layout
  const rows: Record<ItemKind, number[]> = { ...targets, branches: branchRowsOf(targets.arms) }
  const locator = new Locator(items, { ...options, generatedHints: options.generatedHints?.withDecorators() })
  const links: UnreportedLinks = { before: noIds(), replaced: noIds() }

  function select<Located>(kind: ItemKind, isIncomplete: (id: number) => boolean, locate: (id: number) => Located) {
    const shared = sharedRows(rows[kind])
    const replaced = new Set<number>()
    let nextRow = 0
    const places = rows[kind].map((row, id) => {
      const place = shared.has(row) || isIncomplete(id) ? locate(id) : undefined
      if (place) links.before[kind].push(kind === 'statements' && items.statements[id]!.isAdded ? ADDED : nextRow)
      if (place && row >= 0) replaced.add(row)
      nextRow = Math.max(nextRow, row + 1)
      return place
    })
    links.replaced[kind] = [...replaced]
    return places
  }

  const selected: MappedItems = {
    statements: select('statements', id => !mapped.statements[id], locator.statement),
    functions: select('functions', id => !mapped.functions[id], locator.function),
    branches: select('branches', id => locator.mayLackArms(items.branches[id]!, mapped.branches[id]), locator.branch),
  }
  if (options.folded?.length) links.folded = options.folded
  else if (Object.values(links.before).every(list => !list.length)) return undefined
  return { ...links, layout: layOut(selected, items, layout.sources, { mergesPlaces: false }) }
}

/** Lays out every item of a module as unreported. It is for a module whose source map was for different text. */
export function layOutAllAsUnreported(items: Items, sources: string[], options: UnreportedOptions): UnreportedLayout {
  const none = noPlaces(items)
  const empty = layOut(none, items, sources)
  return layOutUnreported(items, none, empty, options) ?? { before: noIds(), replaced: noIds(), layout: empty }
}

const noIds = (): Record<ItemKind, number[]> => ({ statements: [], functions: [], branches: [] })

/**
 * Returns the row of each branch, given the rows of its arms. Rows are handed out in order, and branches that share a
 * row have the same arm rows.
 */
function branchRowsOf(armRows: number[][]): number[] {
  const rows = new Map<number, number>()
  return armRows.map(arms => {
    const first = arms.find(row => row >= 0)
    if (first === undefined) return -1
    if (!rows.has(first)) rows.set(first, rows.size)
    return rows.get(first)!
  })
}

/**
 * Returns the rows that several items feed. Rows are handed out in order, so a row that is not the next new one has
 * been used before.
 */
function sharedRows(rows: number[]): Set<number> {
  const shared = new Set<number>()
  let next = 0
  for (const row of rows) {
    if (row === next) next++
    else if (row >= 0) shared.add(row)
  }
  return shared
}

/** The place of a statement that the source map does not locate. Pairing finds it by its order. */
const UNPLACED: Mapped = { source: 0, start: NOWHERE, end: NOWHERE }

/** Finds a place for one item at a time, using more of the source map than upstream does. Hints still apply. */
class Locator {
  private outermost: { spans: Span[]; starts: number[] } | undefined

  constructor(
    private readonly items: Items,
    private readonly options: UnreportedOptions,
  ) {}

  readonly statement = (id: number): Mapped | undefined => {
    const { start, end, isAdded } = this.items.statements[id]!
    const { map, mapInside } = this.options
    const mapStatement: RemapOptions['map'] = (from, to) => {
      if (isAdded && !mapInside(from, to)) return undefined
      // If the whole statement cannot be mapped, only its start is tried. A mapping on a later line may belong to a
      // statement inside this one.
      return map(from, to) ?? map(from, from + 1) ?? (this.mapBefore({ start, end }, from, to) && UNPLACED)
    }
    const [place] = mapItems(
      { ...NO_ITEMS, statements: [{ start, end }] },
      { ...this.options, map: mapStatement },
    ).statements
    return place && isAdded && !this.options.isAddedWanted(id, place) ? undefined : place
  }

  readonly function = (id: number): MappedItems['functions'][number] => {
    const { name = '', decl, body } = this.items.functions[id]!
    const whole = { start: decl.start, end: body.end }
    const functions = [{ name, decl: whole, body }]
    return mapItems({ ...NO_ITEMS, functions }, { ...this.options, map: this.mapWithin(whole) }).functions[0]
  }

  /**
   * Places a branch. For an expression all arms are counted, since a wrong column may have given a hint to the wrong
   * arm. The right one is left out when lines are judged.
   */
  readonly branch = (id: number): MappedBranch | undefined => {
    const branch = this.items.branches[id]!
    const { toPosition, generatedHints, sourceHints } = this.options
    const withHints = branch.type === 'if' || branch.type === 'switch'
    const within = this.mapWithin(branch)
    // The hints of an `if` are found by its keyword, which esbuild may map a little earlier than it stands.
    const map: RemapOptions['map'] = withHints ? (from, to) => this.options.map(from, to) ?? within(from, to) : within
    const options = { ...this.options, map, ...(!withHints && { generatedHints: undefined, sourceHints: [] }) }
    const [mapped] = mapItems({ ...NO_ITEMS, branches: [branch] }, options).branches
    const isIgnored =
      generatedHints?.covers(toPosition(branch.start)) || (mapped && sourceHints?.[0]?.covers(mapped.span.start))
    return isIgnored ? undefined : mapped
  }

  mayLackArms({ arms }: BranchItem, mapped: MappedBranch | undefined): boolean {
    if (!mapped) return true
    if (!mapped.arms.includes(undefined)) return false
    const { toPosition, map, mapInside } = this.options
    const isExact = ({ start, end }: Span): boolean =>
      !!mapInside(toPosition(start), toPosition(start) + 1) && !!map(toPosition(start), toPosition(end))
    return arms.some(arm => arm && !isExact(arm))
  }

  private mapWithin(item: Span): RemapOptions['map'] {
    const { map, mapInside } = this.options
    return (from, to) => mapInside(from, to) ?? map(from, to) ?? this.mapBefore(item, from, to)
  }

  /**
   * Maps an item by the last mapping before it, if the statement or function around it has any mapping. If that has
   * none, it is a compiler's helper.
   */
  private mapBefore(item: Span, from: number, to: number): Mapped | undefined {
    const { toPosition, mapInside, mapBefore } = this.options
    if (!mapBefore) return undefined
    const { spans, starts } = (this.outermost ??= outermostSpans(this.items))
    const around = spans[lastAtMost(starts, item.start)]
    const isInMappedCode =
      around && item.start < around.end && mapInside(toPosition(around.start), toPosition(around.end))
    return isInMappedCode ? mapBefore(from, to) : undefined
  }
}

function outermostSpans({ statements, functions }: Items): { spans: Span[]; starts: number[] } {
  const all = [...statements, ...functions.map(({ decl, body }) => ({ start: decl.start, end: body.end }))]
  const spans: Span[] = []
  for (const span of all.sort(bySpan)) if (span.start >= (spans.at(-1)?.end ?? 0)) spans.push(span)
  return { spans, starts: spans.map(({ start }) => start) }
}
