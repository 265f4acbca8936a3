// The reports have one item for each place that the source map gives, as upstream's do. So some counters share a
// reported item, and some have none. Judging lines needs every counter, so those are kept beside the Istanbul data as
// "unreported items".
import type { Position } from '../../syntax/parsing/position'

export type ItemKind = 'statements' | 'functions' | 'branches'
export const ITEM_KINDS: ItemKind[] = ['statements', 'functions', 'branches']

/** The value in `before` for a counter that this package adds, on code that Istanbul does not count. */
export const ADDED = -1

/** How unreported items relate to the reported ones of their file. Plain JSON. */
export interface UnreportedLinks {
  /** For each unreported item, the id of the reported one that follows it in the compiled code, or `ADDED`. */
  before: Record<ItemKind, number[]>
  /**
   * The ids of the reported items that unreported ones take the place of when lines are judged: items that add up
   * several counters, and branches that lack an arm.
   */
  replaced: Record<ItemKind, number[]>
  /**
   * Set when the source map was made for different text than the file has. The reported items are then ignored when
   * lines are judged, and every item is among the unreported ones.
   */
  wrongPlaces?: 'lines' | 'columns'
  /** Pairs of positions between which a compiler may have removed a constant condition. */
  folded?: Position[]
}
