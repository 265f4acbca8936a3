import type { V8Dialect } from '../hints/v8-hints'

/** The options that decide which code is left out. */
export interface IgnoreRules {
  ignoreClassMethods: readonly string[]
  v8Hints?: V8Dialect
  /** The data has no functions or branches, as `tests.json` of version 0.1.0. */
  hasStatementsOnly?: boolean
}
