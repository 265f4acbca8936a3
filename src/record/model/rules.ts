import type { V8Dialect } from '../../syntax/hints/v8-hints'

/** The options that decide which code is left out. */
export interface IgnoreRules {
  ignoreClassMethods: readonly string[]
  v8Hints?: V8Dialect
  /** The data has statements only, as the first `tests.json` files had. */
  hasStatementsOnly?: boolean
}
