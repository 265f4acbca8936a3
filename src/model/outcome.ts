import libCoverage, { type CoverageMap, type FileCoverageData } from 'istanbul-lib-coverage'
import type { TestCatalog } from './test-catalog'

/** One account of a file: from a transform, a shard or another tool. */
export interface FileResult {
  data: FileCoverageData
  /** No test loaded the file. The result only stands in until a real one comes. */
  untested?: boolean
  /** Which part of a component it is, when a plugin compiles script and template as separate modules. */
  part?: string
  /** By statement id, the tests that ran it, as numbers from a `TestCatalog`. */
  tests?: Record<string, number[]>
}

/** What a run, or a set of merged shards, found. */
export interface Outcome {
  files: Map<string, FileResult>
  /** Selected files that did not compile, so that the true totals are unknown. */
  uncompiled: string[]
  /** Present when tests were recorded. */
  catalog?: TestCatalog
}

export function toCoverageMap(files: Map<string, FileResult>): CoverageMap {
  return libCoverage.createCoverageMap(Object.fromEntries(Array.from(files, ([path, { data }]) => [path, data])))
}
