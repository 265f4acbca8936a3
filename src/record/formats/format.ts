// A record is JSON Lines: its head, one line for each file, and a checksum of those lines.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { foldersAbove, realPath } from '../../platform/support/files'
import type { Run } from '../model/run'
import type { TestRun } from '../model/test-catalog'

export const RECORD_FORMAT = 'vitest-istanbul record'
export const RECORD_VERSION = 1
export const RECORD_AGAIN = 'Run the tests again with the coverage reporter "record".'

/** What tells whether a record still fits a checkout, apart from the hash of each source. */
export interface RecordOrigin {
  /** The test files and set-up files. */
  testSources: { file: string; hash?: string }[]
  /** Files that the patterns selected, and that have no result: they are not code, or the run was narrowed. */
  passedOver: string[]
  /** Files with a result that the patterns did not select, as are the sources of a bundle. */
  remapped: string[]
}

/** All of a run but its files. In a record, its paths are from the repository's root. */
export interface RecordHead extends Omit<Run, 'files' | 'catalog'>, RecordOrigin {
  tests?: TestRun[]
}

export interface RecordedRun extends RecordOrigin {
  /** How messages call the record's file. */
  name: string
  run: Run
}

export function withPaths(head: RecordHead, move: (path: string) => string): RecordHead {
  const moved = <Holder extends object>(holder: Holder): Holder =>
    'file' in holder ? { ...holder, file: move(holder.file as string) } : holder
  return {
    ...head,
    root: move(head.root),
    gaps: head.gaps.map(moved),
    uncountedParts: head.uncountedParts?.map(move),
    tests: head.tests?.map(moved),
    testsEnd: { ...head.testsEnd, failedFiles: head.testsEnd.failedFiles.map(move) },
    testFiles: head.testFiles.map(moved),
    testStates: head.testStates.map(moved),
    merged: head.merged.map(move),
    testSources: head.testSources.map(moved),
    passedOver: head.passedOver.map(move),
    remapped: head.remapped.map(move),
  }
}

/** The real path of the repository that holds a folder, or else of that folder. Git may not be installed. */
export function repositoryRootOf(folder: string): string {
  const real = realPath(folder)
  return [real, ...foldersAbove(real)].find(above => existsSync(join(above, '.git'))) ?? real
}
