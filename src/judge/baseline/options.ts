export interface BaselineOptions {
  /** Where the results of commits are kept. Default: `node_modules/.cache/vitest-istanbul-baseline`. */
  dir?: string
  /** How many lines may lose their coverage before the run fails. Default: any number. */
  maxLost?: number
  /** By how many points each total may fall before the run fails. Default: any number. */
  maxDrop?: number
  /** Globs of files whose losses do not count. They are relative to the root. */
  ignore?: string | string[]
  /** Fail when the run cannot be compared with a baseline. Default: `false`. */
  required?: boolean
}

export interface BaselineSettings {
  dir: string
  maxLost?: number
  maxDrop?: number
  ignore: string[]
  required: boolean
}

export const BASELINE_DEFAULTS: BaselineSettings = {
  dir: 'node_modules/.cache/vitest-istanbul-baseline',
  ignore: [],
  required: false,
}
