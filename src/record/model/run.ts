import { whyFilesAreMissing, type TestFileRun } from '../../platform/vitest/partial-run'
import type { TestFileStates, TestsEnd } from '../../platform/vitest/test-results'
import type { FileResult } from './file-result'
import type { IgnoreRules } from './rules'
import type { TestCatalog } from './test-catalog'

/** A file that the totals lack, or whose hits they lack. */
export interface FileGap {
  /**
   * With `changed`, tests ran another text than the file has now. With `inexact`, the file has a row, but that lacks
   * some of its code, has it in the wrong places, or is one of several.
   */
  kind: 'does-not-compile' | 'changed' | 'inexact'
  file: string
}

export type Gap = FileGap | { kind: 'merged-data'; error: string }

/** A digest of each option that changes what is counted, by its name. Options at their default are left out. */
export type CountedWith = Record<string, string>

/** The part of a run that its counters give. */
export interface RunResults {
  files: Map<string, FileResult>
  gaps: Gap[]
  /** The ids of modules that a plugin split off a script and that no test loaded, whose code the totals lack. */
  uncountedParts?: string[]
  /** Present when tests were recorded. */
  catalog?: TestCatalog
}

/** All that is judged of one Vitest run, of merged shards, or of records. Paths are absolute. */
export interface Run extends RunResults {
  /** A run and its record have the same id. */
  id: string
  root: string
  rules: IgnoreRules
  countedWith: CountedWith
  testsEnd: TestsEnd
  /** Every test file of the suite. */
  testFiles: TestFileRun[]
  /** Empty unless a baseline or a record needs them. */
  testStates: TestFileStates[]
  /** Why tests were left out, other than by naming files. The text completes "The data is partial, as". */
  filter?: string
  /** The values of `--project`, which make the run one of a suite of its own. */
  projects?: string[]
  /** `--changed` has left files out of the reports. */
  isNarrowed?: boolean
  shard?: { index: number; count: number }
  /** The entries of `mergeWith` whose hits are in the results. */
  merged: string[]
  /** The sources that the tests of another package may have run without counters. */
  sharedSources?: string[]
}

/** Says why not every test ran. The text completes "The data is partial, as". */
export const whyPartial = ({ filter, testFiles }: Run): string | undefined => filter ?? whyFilesAreMissing(testFiles)

export const filesWithGap = ({ gaps }: Pick<Run, 'gaps'>, kind: FileGap['kind']): string[] =>
  gaps.flatMap(gap => (gap.kind === kind ? [gap.file] : []))

export const filesKnownTo = (run: Run): string[] => [...run.files.keys(), ...filesWithGap(run, 'does-not-compile')]

/** The run with the results and the gaps of only some files. */
export const keepingFiles = (run: Run, isKept: (file: string) => boolean): Run => ({
  ...run,
  files: new Map([...run.files].filter(([file]) => isKept(file))),
  gaps: run.gaps.filter(gap => !('file' in gap) || isKept(gap.file)),
})

export const gapsOf = (kind: FileGap['kind'], files: Iterable<string>): FileGap[] =>
  Array.from(new Set(files), file => ({ kind, file })).sort((a, b) => (a.file < b.file ? -1 : 1))

/** A run of which only some results are known, or none. */
export function bareRun(root: string, files = new Map<string, FileResult>()): Run {
  const testsEnd = { hasPassed: true, failedFiles: [], unhandledErrors: 0 }
  const tests = { testsEnd, testFiles: [], testStates: [] }
  return { id: '', root, files, gaps: [], rules: { ignoreClassMethods: [] }, countedWith: {}, merged: [], ...tests }
}
