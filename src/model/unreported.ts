// Istanbul's data has one item for each place that the source map gives, as upstream has. Some counters therefore share
// an item or have none. The verdicts on lines need them all, so they are kept beside that data and never reported.
import type { Position } from '../syntax/position'

export type ItemKind = 'statements' | 'functions' | 'branches'

/** In `before`, a counter of this package's own, on a declaration or expression that Istanbul does not count. */
export const ADDED = -1

/** How unreported items relate to the reported ones of their file. Plain JSON. */
export interface UnreportedLinks {
  /** For each unreported item, the id of the reported one that follows it in the compiled code, or `ADDED`. */
  before: Record<ItemKind, number[]>
  /** The ids of reported items that are sums of unreported ones, or lack some of their arms. */
  replaced: Record<ItemKind, number[]>
  /** The source map is for other text. The reported items are then of no use, and all items are among these. */
  wrongPlaces?: 'lines' | 'columns'
  /** Pairs of positions between which a compiler may have removed a constant condition. */
  folded?: Position[]
}
