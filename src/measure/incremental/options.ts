export interface IncrementalOptions {
  /**
   * Globs of files, such as docs, that are not used by code whose reads cannot be observed. They are relative to the
   * root.
   */
  ignore?: string | string[]
  /** Globs of test files that always run, since they depend on the clock, the network or the environment. */
  always?: string | string[]
  /** Where the records are kept. Default: `node_modules/.cache/vitest-istanbul-incremental`. */
  dir?: string
}

export interface IncrementalSettings {
  ignore: string[]
  always: string[]
  dir: string
}

export const INCREMENTAL_DEFAULTS: IncrementalSettings = {
  ignore: [],
  always: [],
  dir: 'node_modules/.cache/vitest-istanbul-incremental',
}
