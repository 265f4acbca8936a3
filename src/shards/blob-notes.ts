// Writes and reads the coverage in Vitest's blobs.
import { existsSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { mergeResults } from '../combine/merge-results'
import { queryOf } from '../compile/variant'
import { emptyFile, hasHits } from '../model/istanbul-data'
import { renumberTests, reportedResults, type CountedWith, type FileResult, type Outcome } from '../model/file-result'
import { TestCatalog, type TestRun } from '../model/test-catalog'
import { getOrCreate, groupBy } from '../support/collections'
import { UserError } from '../support/errors'
import { isInside, relativePath, sourceDigest, withoutQuery } from '../support/files'
import { listed, printable } from '../support/text'
import type { Warnings } from '../support/warnings'
import { plain, type Annotated, type BlobNotes, type BlobRunNotes } from './annotated-data'
import { assertFitsInBlob } from './blob-size'
import { describeRoot, findCheckout } from './other-checkout'

const VERSION = 2

interface NotesOfVersion1 extends Omit<BlobNotes, 'run'> {
  uncompiled?: boolean
  catalog?: TestRun[]
}

type Shard = Omit<BlobRunNotes, 'rowless'> & { results: FileResult[] }

export function toBlobData(outcome: Outcome, root: string): Record<string, Annotated> {
  const { files, uncompiled, uncountedParts, catalog, partial, countedWith } = outcome
  const entries = reportedResults(files).map(({ data, untested, tests, unreported }): Annotated => ({
    ...data,
    vitestIstanbul: { version: VERSION, untested, tests, unreported, hash: sourceDigest(data.path) },
  }))
  if (!entries.length) entries.push({ ...emptyFile(root), vitestIstanbul: { version: VERSION, isPlaceholder: true } })
  const rowless = [...files.values()]
    .filter(result => result.rowless)
    .map(result => ({ ...result, hash: sourceDigest(result.data.path) }))
  entries[0]!.vitestIstanbul!.run = {
    uncompiled,
    uncountedParts,
    partial,
    countedWith,
    catalog: catalog?.tests,
    rowless,
    root: describeRoot(root),
  }
  assertFitsInBlob(entries)
  return Object.fromEntries(entries.map(entry => [entry.path, entry]))
}

/**
 * Merges the shards' blobs, including those of upstream's provider, which have no notes. `stale` lists the files for
 * which a shard's hits were dropped because it ran a different version of the file.
 */
export function mergeBlobs(blobs: unknown[], root: string, warnings: Warnings): { outcome: Outcome; stale: string[] } {
  const shards = blobs.map(blob => inThisCheckout(readBlob(blob), root, warnings))
  const catalog = shards.some(shard => shard.catalog) ? new TestCatalog() : undefined
  for (const { results, catalog: recorded = [] } of shards) {
    const numbers = recorded.map(test => catalog!.numberOf(test))
    for (const result of results) renumberTests(result, index => numbers[index])
  }
  const byFit = groupBy(
    shards.flatMap(({ results }) => results),
    fitsItsSource(),
  )
  const files = mergeResults(byFit.get(true) ?? [])
  const stale = [...new Set(byFit.get(false)?.map(({ data }) => data.path))].sort()
  if (stale.length) {
    warnings.add({
      id: 'stale-blob',
      message:
        `A shard ran another version of ${printable(listed(stale.map(path => relativePath(root, path))))}, ` +
        'so its hits there are left out. ' +
        'Merge in a checkout of the commit that the shards ran, and delete older blobs.',
    })
  }
  const uncompiled = [...new Set(shards.flatMap(shard => shard.uncompiled))].filter(path => !files.has(path))
  const partial = shards.find(shard => shard.partial)?.partial
  const outcome = { files, uncompiled, uncountedParts: partsThatNoneLoaded(shards), catalog, partial }
  return { outcome: { ...outcome, countedWith: optionsOf(shards), hasStaleShards: stale.length > 0 }, stale }
}

/** Joins the shards' options. One that differs between shards gets a value that no single run has. */
function optionsOf(shards: Shard[]): CountedWith | undefined {
  const known = shards.flatMap(({ countedWith }) => (countedWith ? [countedWith] : []))
  const names = new Set(known.flatMap(options => Object.keys(options)))
  const valueOf = (name: string): string => [...new Set(known.map(options => options[name]))].sort().join()
  return known.length ? Object.fromEntries(Array.from(names, name => [name, valueOf(name)])) : undefined
}

/** A shard that loaded a script, and does not list a part of it, has loaded that part. */
function partsThatNoneLoaded(shards: Shard[]): string[] {
  const hasLoaded = ({ results, uncountedParts }: Shard, part: string): boolean =>
    !uncountedParts?.includes(part) &&
    results.some(({ data, untested }) => !untested && data.path === withoutQuery(part))
  const listed = new Set(shards.flatMap(({ uncountedParts = [] }) => uncountedParts))
  return [...listed].filter(part => !shards.some(shard => hasLoaded(shard, part)))
}

/**
 * Returns a function that tells whether a result is for the text that its file has here. It says yes for older blobs,
 * which have no hash, and for a missing file, which gets a warning of its own.
 */
function fitsItsSource(): (result: FileResult) => boolean {
  const digests = new Map<string, string | undefined>()
  return ({ data: { path }, hash }) => !hash || (getOrCreate(digests, path, () => sourceDigest(path)) ?? hash) === hash
}

function inThisCheckout(shard: Shard, root: string, warnings: Warnings): Shard {
  const paths = [...shard.results.map(({ data }) => data.path), ...shard.uncompiled]
  const relocate = findCheckout(paths, root, shard.root)
  if (relocate) {
    const results = shard.results.map(result => ({
      ...result,
      data: { ...result.data, path: relocate(result.data.path) },
    }))
    const uncountedParts = shard.uncountedParts?.map(id => relocate(withoutQuery(id)) + queryOf(id))
    return { ...shard, results, uncompiled: shard.uncompiled.map(relocate), uncountedParts }
  }
  const lost = paths.find(path => !existsSync(path) && (!isAbsolute(path) || !isInside(root, path)))
  if (lost) {
    warnings.add({
      id: 'blob-from-elsewhere',
      message:
        `The files of a blob, such as ${printable(lost)}, are not in this checkout, so they keep rows of their own. ` +
        'Merge in a checkout of the commit that the shards ran.',
    })
  }
  return shard
}

function readBlob(blob: unknown): Shard {
  const entries = Object.values(plain<Record<string, unknown>>(blob ?? {})).map(entry => plain<Annotated>(entry))
  const version = entries.find(entry => entry.vitestIstanbul)?.vitestIstanbul!.version ?? 0
  if (version > VERSION) {
    throw new UserError(
      `A blob has notes of version ${version}. Update vitest-istanbul to the release that the shards ran.`,
    )
  }
  const { rowless, ...run } = entries.find(entry => entry.vitestIstanbul?.run)?.vitestIstanbul!.run ?? migrate(entries)
  const results = entries.flatMap(({ vitestIstanbul: notes, ...data }): FileResult[] => {
    if (!notes) return [{ data, untested: !hasHits(data) }]
    const { isPlaceholder, untested, tests, hash, unreported } = notes
    return isPlaceholder ? [] : [{ data, untested, tests, hash, unreported }]
  })
  return { ...run, results: [...results, ...rowless] }
}

/** Version 1 had an empty entry for each file that did not compile, and the catalog among a file's own notes. */
function migrate(entries: Annotated[]): BlobRunNotes {
  const run: BlobRunNotes = { uncompiled: [], rowless: [] }
  for (const { path, vitestIstanbul } of entries) {
    const notes: NotesOfVersion1 | undefined = vitestIstanbul
    run.catalog ??= notes?.catalog
    if (!notes?.uncompiled) continue
    run.uncompiled.push(path)
    notes.isPlaceholder = true
  }
  return run
}
