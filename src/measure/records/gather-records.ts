// Makes one run of the records that `check` is given.
import { dirname } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Vitest } from 'vitest/node'
import { groupBy } from '../../platform/support/collections'
import { quietly, UserError } from '../../platform/support/errors'
import { digest, digestsOnDisk, relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import type { BaseProvider } from '../../platform/vitest/base-provider'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { RECORD_AGAIN, type RecordedRun } from '../../record/formats/format'
import { joinOptions, joinResults } from '../../record/formats/join'
import { readRecord } from '../../record/formats/read-record'
import type { Run } from '../../record/model/run'
import { findRecords } from './find-records'
import { assertFresh, filesKnownTo } from './origin'
import { testsThatRan, type TestsThatRan } from './whole-suite'

export interface CheckParts {
  selection: FileSelection
  measurement: { including: (run: Run, files: string[]) => Promise<Run> }
}

/** The folders that hold the records, which may have been downloaded into the checkout. */
export const recordFolders = (patterns: string[]): string[] =>
  quietly(() => findRecords(patterns).flatMap(path => [path, dirname(path)])) ?? []

/** Returns an error unless the records are whole, fit this checkout, and hold every source that it selects. */
export async function gatherRecords(
  patterns: string[],
  provider: BaseProvider,
  parts: CheckParts,
): Promise<Run | { error: string }> {
  try {
    return await narrowedToChange(await runOf(patterns, provider.ctx, parts), provider, parts.selection)
  } catch (error) {
    if (error instanceof UserError) return { error: error.message }
    throw error
  }
}

/** Applies `coverage.changed`. Vitest finds those files when a run of tests starts. */
async function narrowedToChange(run: Run, provider: BaseProvider, selection: FileSelection): Promise<Run> {
  if (!provider.options.changed) return run
  await provider.onTestRunStart?.(await provider.ctx.globTestSpecifications())
  if (!provider.changedFiles) return run
  const changed = new Set(provider.changedFiles.map(selection.canonicalPath))
  for (const [file, result] of run.files) if (!changed.has(file)) result.rowless ??= 'unchanged'
  return { ...run, gaps: run.gaps.filter(gap => !('file' in gap) || changed.has(gap.file)), isNarrowed: true }
}

async function runOf(patterns: string[], ctx: Vitest, parts: CheckParts): Promise<Run> {
  const { root } = ctx.config
  const hashOnDisk = digestsOnDisk()
  const records: RecordedRun[] = []
  for (const path of findRecords(patterns)) {
    const record = narrowed(await readRecord(path, root), parts.selection)
    assertFresh(record, root, hashOnDisk)
    // A copy of a record would double its hits.
    if (!records.some(({ run }) => run.id === record.run.id)) records.push(record)
  }
  assertAllShards(records)
  const runs = records.map(({ run }) => run)
  const run = joinRuns(runs, root, await testsThatRan(runs, ctx))
  await assertAllSources(run, records, parts)
  return run
}

/** Leaves out the files that the config of `check` excludes. */
function narrowed(record: RecordedRun, selection: FileSelection): RecordedRun {
  const { name, run } = record
  const remapped = new Set(record.remapped)
  const isKept = (file: string): boolean => selection.measures(file) || (remapped.has(file) && selection.keeps(file))
  const files = new Map([...run.files].filter(([file]) => isKept(file)))
  if (run.files.size && !files.size) {
    throw new UserError(
      `coverage.include and coverage.exclude select none of the files in ${name}, such as ` +
        `${relativePath('', run.files.keys().next().value!)}. Run check in a folder whose config selects them.`,
    )
  }
  return { ...record, run: { ...run, files, gaps: run.gaps.filter(gap => !('file' in gap) || isKept(gap.file)) } }
}

function assertAllShards(records: RecordedRun[]): void {
  const sharded = records.filter(({ run }) => run.shard)
  for (const shards of groupBy(sharded, ({ run }) => `${run.shard!.count} ${run.root}`).values()) {
    const { name, run } = shards[0]!
    const { count } = run.shard!
    const present = new Set(shards.map(other => other.run.shard!.index))
    const missing = Array.from({ length: count }, (_, index) => index + 1).filter(index => !present.has(index))
    if (!missing.length) continue
    const names = listed(missing.map(index => `${index}/${count}`))
    throw new UserError(`${name} is one shard, and the record of shard ${names} is missing. Give check all of them.`)
  }
}

function joinRuns(runs: Run[], root: string, tests: TestsThatRan): Run {
  // Packages may differ in their options, and their versions of Vitest in how they read V8's hints.
  if (runs.some(({ rules }) => !isDeepStrictEqual(rules, runs[0]!.rules)))
    for (const { files, rules } of runs) for (const result of files.values()) result.rules = rules
  const ends = runs.map(({ testsEnd }) => testsEnd)
  return {
    ...joinResults(runs),
    id: runs.length > 1 ? digest(...runs.map(({ id }) => id).sort()) : runs[0]!.id,
    root,
    rules: runs[0]!.rules,
    countedWith: joinOptions(runs.map(({ countedWith }) => countedWith)),
    testsEnd: {
      hasPassed: ends.every(({ hasPassed }) => hasPassed),
      failedFiles: [...new Set(ends.flatMap(({ failedFiles }) => failedFiles))].sort(),
      unhandledErrors: ends.reduce((sum, { unhandledErrors }) => sum + unhandledErrors, 0),
    },
    ...tests,
    testStates: runs.flatMap(({ testStates }) => testStates),
    isNarrowed: runs.some(({ isNarrowed }) => isNarrowed),
    merged: [...new Set(runs.flatMap(({ merged }) => merged))],
  }
}

/** A new file is compiled, since only that shows whether it has code. */
async function assertAllSources(
  run: Run,
  records: RecordedRun[],
  { selection, measurement }: CheckParts,
): Promise<void> {
  const known = new Set([...filesKnownTo(run), ...records.flatMap(({ passedOver }) => passedOver)])
  const unknown = (await selection.listExpected()).filter(file => !known.has(file))
  const compiled = await measurement.including({ ...run, files: new Map(), gaps: [] }, unknown)
  const lacking = filesKnownTo(compiled).filter(
    file => !known.has(file) && compiled.files.get(file)?.rowless !== 'no-code',
  )
  if (!lacking.length) return
  throw new UserError(
    `No record holds ${listed(lacking.map(file => relativePath(run.root, file)))}, which the config selects. ` +
      `${RECORD_AGAIN} Or give check the coverage.include that they ran with.`,
  )
}
