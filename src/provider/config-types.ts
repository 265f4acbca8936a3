import type {} from 'vitest/node'
import type { BaselineOptions } from '../judge/baseline/options'
import type { PatchOptions } from '../judge/patch/options'
import type { IncrementalOptions } from '../measure/incremental/options'
import type { MutateOptions } from '../mutate/options'
import type { WarningId } from '../platform/support/warnings'

/** The options under `coverage.istanbul`. */
export interface IstanbulOptions {
  /** The instrumenter. Both give the same numbers; `'oxc'` is faster. Default: `'babel'`. */
  engine?: 'babel' | 'oxc'
  /** Count the code that you wrote. With `false`, compiled code is counted, as upstream does. Default: `true`. */
  sourceOnly?: boolean
  /** Count what Node loads without Vite: child processes, threads, `require()`. Default: `autoAttachSubprocess`. */
  subprocesses?: boolean
  /** Count each `?.`, `||=`, `&&=` and `??=` as a branch with two arms. Default: `false`. */
  shortCircuits?: boolean
  /** Read `v8 ignore`, `c8 ignore` and `node:coverage` hints as Vitest's V8 provider does. Default: `false`. */
  v8Hints?: boolean
  /** Measure the lines that changed since the merge base, and write `patch.json`. Default: `false`. */
  patch?: boolean | PatchOptions
  /** Store each commit's result, and write the coverage that a change loses to `lost.json`. Default: `false`. */
  baseline?: boolean | BaselineOptions
  /** Record which tests ran each statement in `tests.json`. Default: `false`. */
  perTest?: boolean
  /** Run only the test files that edits can affect, and reuse the hits of the others. Default: `false`. */
  incremental?: boolean | IncrementalOptions
  /** Options of the `mutate` command. */
  mutate?: MutateOptions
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
