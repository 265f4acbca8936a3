import type { Layout } from '../model/layout'
import type { Warning } from '../support/warnings'

/** One transform of one module: all that the main process needs to make sense of its counters. Plain JSON. */
export interface Variant {
  /** A hash of everything that shapes the counters. */
  id: string
  /** Vite's id for the module, query included. */
  moduleId: string
  layout: Layout
  /** Whether anything is left of the module after compiling, and is not ignored as a whole. It may have no items. */
  hasCode: boolean
  /** Kept here so that a warm run prints what a cold one does. */
  warnings: Warning[]
}

export interface Compiled {
  variant: Variant
  /** Absent when no code was asked for, or the module has none. */
  output?: { code: string; mappings: string }
}
