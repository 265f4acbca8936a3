// A record is JSON Lines: its head, one line for each file, and a checksum of those lines.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { foldersAbove, realPath } from '../../platform/support/files'
import type { OwnLimits } from '../model/packages'
import type { Run } from '../model/run'
import type { TestRun } from '../model/test-catalog'

export const RECORD_FORMAT = 'vitest-istanbul record'
export const RECORD_VERSION = 1
export const RECORD_AGAIN = 'Run the tests again with the coverage reporter "record".'

/** A path that the tests depend on, though it has no result. */
export interface UsedPath {
  file: string
  /** Absent when the tests only looked for the path, or when it was written while they ran. */
  hash?: string
  /**
   * With `entries`, the names of the files below the path matter, and with `contents` those files themselves. A
   * `command` names the path, and may use any file of the package that holds it. Of a `manifest`, the hash is of the
   * keys that decide where imports lead.
   */
  usedAs?: 'entries' | 'contents' | 'command' | 'manifest'
}

/** What tells whether a record still fits a checkout, apart from the hash of each source. */
export interface RecordOrigin {
  /** The test files and set-up files. */
  testSources: { file: string; hash?: string }[]
  /** Files that the patterns selected, and that have no result: they are not code, or the run was narrowed. */
  passedOver: string[]
  /** Files with a result that the patterns did not select, as are the sources of a bundle. */
  remapped: string[]
  /** The config's path, without its extension. */
  config?: string
  limits?: OwnLimits
  used?: UsedPath[]
  /** The tests started a process or a thread, whose reads were not seen. */
  startsProcess?: boolean
  /** The installed packages that the tests loaded, and each `name@version` that they could load. */
  installed?: { names: string[]; versions: string[] }
  /** In a package, its other code files: those that its config leaves out, and those that only no test loaded. */
  leftOut?: string[]
  unloaded?: string[]
}

/** All of a run but its files. In a record, its paths are from the repository's root. */
export interface RecordHead extends Omit<Run, 'files' | 'catalog'>, RecordOrigin {
  tests?: TestRun[]
}

export interface RecordedRun {
  /** The record's file, and how messages call it. */
  path: string
  name: string
  run: Run
  origin: RecordOrigin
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
    config: head.config && move(head.config),
    used: head.used?.map(moved),
    leftOut: head.leftOut?.map(move),
    unloaded: head.unloaded?.map(move),
    sharedSources: head.sharedSources?.map(move),
  }
}

/** The real path of the repository that holds a folder, or else of that folder. Git may not be installed. */
export function repositoryRootOf(folder: string): string {
  const real = realPath(folder)
  return [real, ...foldersAbove(real)].find(above => existsSync(join(above, '.git'))) ?? real
}
