import {
  count,
  flag,
  flagOrObjectOf,
  objectOf,
  percentage,
  refuse,
  text,
  type Reader,
} from '../../platform/support/option-readers'
import { KINDS, type Kind } from '../../record/model/figures'

export type PatchThresholds = Partial<Record<Kind, number>>

export interface PatchOptions {
  /** The branch or commit that the change will be merged into. Default: found as for `patch: true`. */
  base?: string
  /** Minimum percentages of the changed code that tests must run. `100: true` sets all four to 100. */
  thresholds?: PatchThresholds & { 100?: boolean }
  /** A change passes whatever its percentages if at most so many lines have misses. Default: `0`. */
  tolerate?: number
  /** Leave out lines whose change is only white space, comments or types. Default: `false`. */
  ignoreFormatting?: boolean
}

export function thresholdsOf({ thresholds: { 100: isFull, ...limits } = {} }: PatchOptions): PatchThresholds {
  return isFull ? Object.fromEntries(KINDS.map(kind => [kind, 100])) : limits
}

// Reads a branch or commit. The command line turns text that looks like a number into one, and may lose leading zeros.
// Only a number that is long enough to be a commit hash is turned back.
const revision: Reader<string> = (value, path) => {
  if (typeof value !== 'number') return text(value, path)
  return Number.isSafeInteger(value) && value >= 1e6
    ? String(value)
    : refuse(path, `a string, such as 'origin/${value}' or 'heads/${value}'`, value)
}

const patchThresholds = objectOf<NonNullable<PatchOptions['thresholds']>>({
  lines: percentage,
  statements: percentage,
  functions: percentage,
  branches: percentage,
  100: flag,
})

// The command line takes `thresholds.100` for index 100 of an array, and that array replaces the thresholds in the
// config.
const thresholds: typeof patchThresholds = (value, path) => {
  if (!Array.isArray(value) || value[100] == null) return patchThresholds(value, path)
  return String(value[100]) === 'true' ? { 100: true } : refuse(`${path}.100`, 'true when it is a flag', value[100])
}

export const readPatchOptions = flagOrObjectOf<PatchOptions>({
  base: revision,
  thresholds,
  tolerate: count,
  ignoreFormatting: flag,
})
