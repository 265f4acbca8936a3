import type { FileEntry } from '../../record/formats/file-entry'
import type { IgnoreRules } from '../../record/model/rules'
import type { TestRun } from '../../record/model/test-catalog'
import type { V8Dialect } from '../../syntax/hints/v8-hints'

/** The format of `tests.json`. The first files of this version have none of the optional keys but `unattributed`. */
export interface TestsFile {
  version: 1
  /** The Vitest root, from the directory of this file. */
  root: string
  /** Why not every test ran. */
  partial?: string
  ignoreClassMethods?: readonly string[]
  v8Hints?: V8Dialect
  tests: TestRun[]
  /** Lists of indexes into `tests`. Each number is the step from the one before it, or from 0. */
  sets: number[][]
  files: Record<string, FileEntry>
}

export function rulesOf({ ignoreClassMethods = [], v8Hints }: TestsFile, entry: FileEntry): IgnoreRules {
  return { ignoreClassMethods, v8Hints, hasStatementsOnly: !entry.functions }
}
