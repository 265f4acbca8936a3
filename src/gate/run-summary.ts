import type { CoverageMap } from 'istanbul-lib-coverage'
import type { BaselineResult } from '../baseline/losses'
import type { Patch } from '../patch/measure'
import type { GlobalThresholds } from './judged-figures'

/** What the Markdown summary and the explorer need to know of a run. */
export interface RunSummary {
  root: string
  coverageMap: CoverageMap
  thresholds?: GlobalThresholds
  patch?: Patch
  baseline?: BaselineResult
  /** Why the figures are incomplete, if they are. */
  problems: string[]
}
