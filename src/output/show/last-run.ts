// Stores the last run for `show`. It is kept with the cache, so that it needs no reporter and adds nothing to the
// reports.
import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { version } from '../../../package.json'
import { quietly } from '../../platform/support/errors'
import {
  cacheDirectory,
  modifiedAt,
  realPath,
  relativePath,
  tryRead,
  writeAtomically,
} from '../../platform/support/files'
import { RECORD_VERSION } from '../../record/formats/format'
import { writeRecord } from '../../record/formats/write-record'
import type { RunVerdict } from '../../record/model/check'
import { ISTANBUL_REPORTERS, OWN_REPORTERS } from '../../record/model/report-names'
import type { Run } from '../../record/model/run'

const RELEASE = `${version} ${RECORD_VERSION}`

export interface LastRun {
  /** The reports directory. */
  directory: string
  /** Absent when the run had no gate, and nothing failed. */
  verdict: RunVerdict | undefined
  /** The id of the run in `lastRecordIn`. Absent when the run left no figures. */
  id: string | undefined
  /** Present if each test file had modules of its own, so that the run shows what each one reaches. */
  made?: { startedAt: number; setUp: string }
}

interface StoredLastRun extends LastRun {
  release: string
  /** Tells whether the reports have been replaced or removed since. */
  reportTimes: string
}

const lastRunFileIn = (root: string): string => join(cacheDirectory(root), 'last-run.json')

export const lastRecordIn = (root: string): string => join(cacheDirectory(root), 'last-run.jsonl')

const reportTimesIn = (directory: string): string =>
  [ISTANBUL_REPORTERS.json, OWN_REPORTERS.record].map(name => modifiedAt(join(directory, name))).join()

/** Returns false if an earlier run stays, as it does in a cache that is read-only. */
export function forgetLastRun(root: string): boolean {
  quietly(() => rmSync(lastRunFileIn(root), { force: true }))
  return !existsSync(lastRunFileIn(root))
}

/** Call it after the reports are written. */
export function saveLastRun(root: string, last: Omit<LastRun, 'id'>, run?: Run): void {
  quietly(() => {
    mkdirSync(cacheDirectory(root), { recursive: true })
    if (run) writeRecord(lastRecordIn(root), run)
    store(root, { ...last, id: run?.id })
  })
}

export function replaceLastVerdict(root: string, directory: string, verdict: RunVerdict): void {
  const last = readLastRun(root, directory)
  if (last && forgetLastRun(root)) quietly(() => store(root, { ...last, verdict }))
}

function store(root: string, { directory, ...last }: LastRun): void {
  const place = { directory: relativePath(root, directory), reportTimes: reportTimesIn(directory) }
  writeAtomically(lastRunFileIn(root), JSON.stringify({ ...last, ...place, release: RELEASE } satisfies StoredLastRun))
}

const readStored = (root: string): StoredLastRun => JSON.parse(tryRead(lastRunFileIn(root)) ?? '') as StoredLastRun

/**
 * Returns the last run in a root, if its reports have not been replaced since, and are in `wanted` if that is given. A
 * cache that cannot be written is not believed, since a later run could not have replaced what is in it.
 */
export function readLastRun(root: string, wanted?: string): LastRun | undefined {
  return quietly(() => {
    accessSync(cacheDirectory(root), constants.W_OK)
    const { release, reportTimes, ...last } = readStored(root)
    const directory = resolve(root, last.directory)
    const isWanted = wanted === undefined || realPath(wanted) === realPath(directory)
    return isWanted && release === RELEASE && reportTimes === reportTimesIn(directory)
      ? { ...last, directory }
      : undefined
  })
}

/** Where the last run in a root wrote its reports, if that is known. */
export const lastReportsDirectory = (root: string): string | undefined =>
  quietly(() => resolve(root, readStored(root).directory))
