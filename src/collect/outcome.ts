import type { FileResult } from '../merge/merge-files'
import type { TestCatalog } from '../per-test/catalog'

/** What a run, or a set of merged shards, found. */
export interface Outcome {
  files: Map<string, FileResult>
  /** Selected files that did not compile, so that the true totals are unknown. */
  uncompiled: string[]
  /** Present when tests were recorded. */
  catalog?: TestCatalog
}
