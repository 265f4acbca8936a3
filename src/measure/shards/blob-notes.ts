// Writes and reads the coverage in one of Vitest's blobs.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import * as v from 'valibot'
import { quietly, UserError } from '../../platform/support/errors'
import { isRecord } from '../../platform/support/json'
import { fromStoredFile, toStoredFile } from '../../record/formats/file-entry'
import { isFileResult, isStoredFile, optionalText, testsShape, texts } from '../../record/formats/shapes'
import { sortTests } from '../../record/formats/test-sets'
import { reportedResults, type FileResult } from '../../record/model/file-result'
import { emptyFile, hasHits } from '../../record/model/istanbul-data'
import { filesWithGap, gapsOf, type CountedWith, type Run, type RunResults } from '../../record/model/run'
import { TestCatalog, type TestRun } from '../../record/model/test-catalog'
import { plain } from './annotated-data'
import { assertFitsInBlob, damagedBlob } from './blob-files'
import { describeRoot, type ShardRoot } from './other-checkout'

const VERSION = 3

/** Versions 1 and 2 had a file's notes as keys of their own, in place of `stored`. */
interface BlobNotes extends Pick<FileResult, 'untested' | 'tests' | 'hash' | 'unreported'> {
  version: number
  /** The file's line of a record. It is one string, since Vitest's blob format makes every object costly. */
  stored?: string
  /** The entry stands for no file. It only carries the notes of a run that has no rows. */
  isPlaceholder?: boolean
  /** The notes on the whole run. They are stored once, with the first file. */
  run?: RunNotes
}

interface RunNotes extends Pick<RunResults, 'uncountedParts'> {
  uncompiled: string[]
  inexact?: string[]
  partial?: string
  countedWith?: CountedWith
  /** What the numbers of tests stand for. */
  catalog?: TestRun[]
  /** Lines of a record, or in version 2 whole results. */
  rowless: (string | FileResult)[]
  root?: ShardRoot
}

type Entry = FileCoverageData & { vitestIstanbul?: BlobNotes }

export interface Shard extends RunResults, Pick<RunNotes, 'partial' | 'countedWith' | 'root'> {}

const runNotesShape = v.object({
  uncompiled: texts,
  inexact: v.optional(texts),
  uncountedParts: v.optional(texts),
  partial: optionalText,
  countedWith: v.optional(v.record(v.string(), v.string())),
  catalog: v.optional(testsShape),
  rowless: v.array(v.unknown()),
  root: v.optional(v.object({ path: v.string(), identity: v.string() })),
})

export function toBlobData(run: Run): Record<string, Entry> {
  const { root, files, uncountedParts, catalog, filter, countedWith } = run
  const sorted = catalog && sortTests(catalog)
  const lineOf = (result: FileResult): string =>
    JSON.stringify({ path: result.data.path, ...toStoredFile(result, sorted) })
  const entries = reportedResults(files).map((result): Entry => ({
    ...result.data,
    vitestIstanbul: { version: VERSION, stored: lineOf(result) },
  }))
  if (!entries.length) entries.push({ ...emptyFile(root), vitestIstanbul: { version: VERSION, isPlaceholder: true } })
  entries[0]!.vitestIstanbul!.run = {
    uncompiled: filesWithGap(run, 'does-not-compile'),
    inexact: filesWithGap(run, 'inexact'),
    uncountedParts,
    // Missing test files are not noted, since they may be in another shard's blob.
    partial: filter,
    countedWith,
    catalog: sorted?.tests,
    rowless: [...files.values()].filter(({ rowless }) => rowless).map(lineOf),
    root: describeRoot(root),
  }
  assertFitsInBlob(entries)
  return Object.fromEntries(entries.map(entry => [entry.path, entry]))
}

/** Reads a blob of any version, or one of upstream's provider, which has no notes. `name` is its file. */
export function readBlob(blob: unknown, name: string): Shard {
  const content = plain<unknown>(blob ?? {})
  if (!isRecord(content) || !Object.values(content).every(isRecord)) throw damagedBlob(name)
  const entries = Object.values(content).map(entry => plain<Entry>(entry))
  const version = entries.find(entry => entry.vitestIstanbul)?.vitestIstanbul!.version ?? 0
  if (version > VERSION)
    throw new UserError(
      `The blob ${name} has notes of version ${version}. Update vitest-istanbul to the release that the shards ran.`,
    )
  const notes = entries.find(entry => entry.vitestIstanbul?.run)?.vitestIstanbul!.run ?? migrate(entries)
  if (!v.is(runNotesShape, notes as unknown)) throw damagedBlob(name)
  const { rowless, uncompiled, inexact = [], catalog: tests, ...run } = notes

  function fromLine(line: string): FileResult {
    const stored = quietly((): unknown => JSON.parse(line))
    const path = isRecord(stored) && stored.path
    if (typeof path !== 'string' || !isStoredFile(stored, tests)) throw damagedBlob(name)
    return fromStoredFile(stored, path)
  }
  const withRows = entries.flatMap(({ vitestIstanbul: own, ...data }): FileResult[] => {
    if (!own) return [{ data, untested: quietly(() => !hasHits(data)) }]
    // The Istanbul data is the one that counts, since a reporter's `onCoverage` hook may have changed it.
    const { untested, tests, hash, unreported } = own.stored === undefined ? own : fromLine(own.stored)
    return own.isPlaceholder ? [] : [{ data, untested, tests, hash, unreported }]
  })
  const results = [...withRows, ...rowless.map(result => (typeof result === 'string' ? fromLine(result) : result))]
  if (!results.every(isFileResult)) throw damagedBlob(name)
  const files = new Map(results.map(result => [result.data.path, result]))
  const gaps = [...gapsOf('does-not-compile', uncompiled), ...gapsOf('inexact', inexact)]
  return { ...run, files, gaps, catalog: tests && TestCatalog.of(tests) }
}

/** Version 1 had an empty entry for each file that did not compile, and the catalog among a file's own notes. */
function migrate(entries: Entry[]): RunNotes {
  const run: RunNotes = { uncompiled: [], rowless: [] }
  for (const { path, vitestIstanbul } of entries) {
    const notes: (BlobNotes & { uncompiled?: boolean; catalog?: TestRun[] }) | undefined = vitestIstanbul
    run.catalog ??= notes?.catalog
    if (!notes?.uncompiled) continue
    run.uncompiled.push(path)
    notes.isPlaceholder = true
  }
  return run
}
