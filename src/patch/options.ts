import { KINDS, type Kind } from '../model/figures'

export type PatchThresholds = Partial<Record<Kind, number>>

export interface PatchOptions {
  /** The branch or commit that the change will be merged into. Default: found as for `patch: true`. */
  base?: string
  /** Minimum percentages of the changed code that tests must run. `100: true` sets all four to 100. */
  thresholds?: PatchThresholds & { 100?: boolean }
  /** Leave out lines whose change is only white space, comments or types. Default: `false`. */
  ignoreFormatting?: boolean
}

export function thresholdsOf({ thresholds: { 100: isFull, ...limits } = {} }: PatchOptions): PatchThresholds {
  return isFull ? Object.fromEntries(KINDS.map(kind => [kind, 100])) : limits
}
