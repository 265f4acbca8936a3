import type { Kind } from './figures'

export interface ThresholdSet {
  /** Without one, the set is for all files. */
  glob?: string
  /** With `besides`, the limits are those of a `perFile` object, and the totals have a set of their own. */
  perFile: boolean | 'besides'
  /** A negative limit is a number of uncovered items. */
  limits: Partial<Record<Kind, number>>
  /** The keys that look like limits, but that Vitest does not read as such. */
  unread: string[]
}

/** Whether any limit is set, as opposed to only `perFile` or `autoUpdate`. */
export function hasLimits(thresholds: object | undefined): boolean {
  return Object.entries(thresholds ?? {}).some(
    ([key, value]) =>
      typeof value === 'number' || (key === '100' && value === true) || (typeof value === 'object' && hasLimits(value)),
  )
}
