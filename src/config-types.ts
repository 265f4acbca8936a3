import type {} from 'vitest/node'

export type WarningId =
  | 'include-matches-nothing'
  | 'file-does-not-compile'
  | 'unusable-source-map'
  | 'unreadable-original'
  | 'unclosed-ignore-start'
  | 'oxc-unavailable'

export interface PatchOptions {
  /** The branch or commit that the change will be merged into. Default: found as for `patch: true`. */
  base?: string
  /** Minimum percentages of changed lines and changed branch arms that tests must run. */
  thresholds?: { lines?: number; branches?: number }
}

/** The options under `coverage.istanbul`. */
export interface IstanbulOptions {
  /** The instrumenter. Both give the same numbers; `'oxc'` is faster. Default: `'babel'`. */
  engine?: 'babel' | 'oxc'
  /** Leave out functions, branches and statements that a compiler generated. Default: `false`. */
  sourceOnly?: boolean
  /** Measure the lines that changed since the merge base, and write `patch.json`. Default: `false`. */
  patch?: boolean | PatchOptions
  /** Record which tests ran each statement in `tests.json`. Default: `false`. */
  perTest?: boolean
  /** Istanbul JSON files, folders or globs to fold in before reports and thresholds. */
  mergeWith?: string | string[]
  /** `from=to` path prefixes that are replaced in the `mergeWith` data. */
  mapPath?: string | string[]
  /** Ids of warnings not to print. */
  silence?: WarningId | WarningId[]
}

declare module 'vitest/node' {
  /* eslint-disable @typescript-eslint/ban-ts-comment */
  /** @ts-ignore A type alias on Vitest 3, where the interface below applies instead. */
  interface CoverageOptions {
    istanbul?: IstanbulOptions
  }
  interface BaseCoverageOptions {
    istanbul?: IstanbulOptions
  }
  /* eslint-enable @typescript-eslint/ban-ts-comment */
}
