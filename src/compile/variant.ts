import type { Emitted } from '../instrument/emit'
import type { Layout } from '../model/layout'
import type { Outline } from '../outline/outline'
import type { SlotMap } from '../runtime/store'
import { withoutQuery } from '../support/files'
import type { Warning } from '../support/warnings'

/** One transform of one module: all that the main process needs to make sense of its counters. Plain JSON. */
export interface Variant {
  /** A hash of everything that shapes the counters. */
  id: string
  /** Vite's id for the module, query included. */
  moduleId: string
  layout: Layout
  /** Present when it was compiled with counters. */
  slotMap?: SlotMap
  /** Present with counters, for incremental runs. */
  outline?: Outline
  /** Whether anything is left of the module after compiling, and is not ignored as a whole. It may have no items. */
  hasCode: boolean
  /** Its file has a row even without items. */
  keepsRow?: boolean
  /** It has items, but its source map places none of them in a file. */
  isUnmapped: boolean
  /** The specifiers by which it imports other modules that a plugin makes of its file. */
  parts?: string[]
  /** Kept here so that a warm run prints what a cold one does. */
  warnings: Warning[]
}

export interface Compiled {
  variant: Variant
  /** Absent when no code was asked for, or the module has none. */
  output?: { code: string; mappings: string }
}

/** Which part of a component a module is, when a plugin compiles script and template apart. */
export const partOf = (moduleId: string): string | undefined => /[?&]type=(\w+)/.exec(moduleId)?.[1]

export const queryOf = (moduleId: string): string => moduleId.slice(withoutQuery(moduleId).length)

export function withOutput(variant: Variant, { slotMap, code, mappings }: Emitted, outline?: Outline): Compiled {
  return { variant: { ...variant, slotMap, outline }, output: { code, mappings } }
}
