import type { CoverageMap } from 'istanbul-lib-coverage'
import type { Patch } from '../patch/measure'
import type { GlobalThresholds } from './judged-figures'

/** What the Markdown summary and the explorer need to know of a run. */
export interface RunSummary {
  root: string
  coverageMap: CoverageMap
  thresholds?: GlobalThresholds
  patch?: Patch
  /** Why the figures are incomplete, if they are. */
  problems: string[]
}
