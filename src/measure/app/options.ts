export interface AppCoverageOptions {
  /** Globs of the files to count, from Vite's root. Default: all of the root but `node_modules`. */
  include?: string | string[]
  /** Globs of files to leave out. */
  exclude?: string | string[]
  /** Default: whether the variable `VITE_COVERAGE` is `true`. */
  enabled?: boolean
  /** Where a server writes its hits, from Vite's root. Default: `coverage-app`. */
  dir?: string
  /** As `coverage.istanbul.sourceOnly`, which is the default if Vite's config has it. */
  sourceOnly?: boolean
  /** As `coverage.istanbul.shortCircuits`, which is the default if Vite's config has it. */
  shortCircuits?: boolean
  /** As `coverage.istanbul.v8Hints`, which is the default if Vite's config has it. */
  v8Hints?: boolean
  /** As `coverage.ignoreClassMethods`, which is the default if Vite's config has it. */
  ignoreClassMethods?: string[]
}

export const DEFAULT_DIRECTORY = 'coverage-app'
