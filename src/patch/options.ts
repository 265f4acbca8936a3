export interface PatchOptions {
  /** The branch or commit that the change will be merged into. Default: found as for `patch: true`. */
  base?: string
  /** Minimum percentages of changed lines and changed branch arms that tests must run. */
  thresholds?: { lines?: number; branches?: number }
}
