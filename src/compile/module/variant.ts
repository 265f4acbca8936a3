import type { SlotMap } from '../../platform/runtime/counters-key'
import { withoutQuery } from '../../platform/support/files'
import type { Warning } from '../../platform/support/warnings'
import type { Layout } from '../../record/model/layout'
import type { Emitted } from '../instrument/emit'
import type { Outline } from '../outline/outline'
import type { SourceHash } from './source-hashes'

/**
 * One compiled form of one module. It holds all that the main process needs to interpret the module's counters, and is
 * plain JSON.
 */
export interface Variant {
  /** A hash of everything that shapes the counters. */
  id: string
  /** Vite's id for the module, query included. */
  moduleId: string
  layout: Layout
  /** For each source of the layout, its text as the compiler saw it. */
  sourceHashes: (SourceHash | undefined)[]
  /** Says which slot counts which item. It is absent for an untested file, which gets no counters. */
  slotMap?: SlotMap
  /** Present when the module has counters and `incremental` is on. */
  outline?: Outline
  /**
   * Whether the module has any code after compiling, and no hint ignores the whole file. A module of only imports has
   * code, but no items.
   */
  hasCode: boolean
  /** The module's file has a row in the reports even though it has no items. */
  keepsRow?: boolean
  /** Some item has no counter, or one that cannot be trusted. Early counters would be better. */
  needsEarlyCounters?: boolean
  /** The file has code, but the source map leads from none of the module's items to it. */
  isUnmapped: boolean
  /** The import specifiers of the other modules that a plugin makes of the same file. */
  parts?: string[]
  /** Stored with the variant, so that a run from the cache prints the same warnings as the first run did. */
  warnings: Warning[]
}

export interface Compiled {
  variant: Variant
  /** Absent when no code was asked for, or the module has none. */
  output?: { code: string; mappings: string }
}

const DOUBTFUL: Warning['id'][] = ['unusable-source-map', 'unreadable-original']

/** Whether a module's items may not be those of the author. `sourceOnly: false` asks for that. */
export function mayBeWrong({ warnings, layout }: Variant, sourceOnly: boolean): boolean {
  const isMisplaced = layout.unreported?.wrongPlaces === 'lines'
  return sourceOnly && (isMisplaced || warnings.some(({ id }) => DOUBTFUL.includes(id)))
}

/** Which part of a component a module is, when a plugin compiles script and template apart. */
export const partOf = (moduleId: string): string | undefined => /[?&]type=(\w+)/.exec(moduleId)?.[1]

export const queryOf = (moduleId: string): string => moduleId.slice(withoutQuery(moduleId).length)

export function withOutput(variant: Variant, { slotMap, code, mappings }: Emitted, outline?: Outline): Compiled {
  return { variant: { ...variant, slotMap, outline }, output: { code, mappings } }
}
