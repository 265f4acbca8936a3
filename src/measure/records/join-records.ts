// Makes one run of several records.
import { isDeepStrictEqual } from 'node:util'
import type { Vitest } from 'vitest/node'
import { UserError } from '../../platform/support/errors'
import { digest, relativePath } from '../../platform/support/files'
import type { BaseProvider } from '../../platform/vitest/base-provider'
import type { FileSelection } from '../../platform/vitest/file-selection'
import type { RecordedRun } from '../../record/formats/format'
import { joinOptions, joinResults } from '../../record/formats/join'
import { keepingFiles, type Run } from '../../record/model/run'
import { testsThatRan } from './whole-suite'

/** Leaves out the files that the config of `check` excludes. */
export function selectedPartOf({ run, origin }: RecordedRun, selection: FileSelection): Run {
  const remapped = new Set(origin.remapped)
  return keepingFiles(run, file => selection.measures(file) || (remapped.has(file) && selection.keeps(file)))
}

export function assertSomeAreSelected(records: RecordedRun[], selection: FileSelection): void {
  const record = records.find(({ run }) => run.files.size)
  if (!record || records.some(one => selectedPartOf(one, selection).files.size)) return
  throw new UserError(
    `coverage.include and coverage.exclude select none of the files in ${record.name}, such as ` +
      `${relativePath('', record.run.files.keys().next().value!)}. Run check in a folder whose config selects them.`,
  )
}

/** The given runs are changed in the process, and must not be used again. */
export async function joinRuns(runs: Run[], ctx: Vitest): Promise<Run> {
  // Packages may differ in their options, and their versions of Vitest in how they read V8's hints.
  if (runs.some(({ rules }) => !isDeepStrictEqual(rules, runs[0]!.rules)))
    for (const { files, rules } of runs) for (const result of files.values()) result.rules = rules
  const ends = runs.map(({ testsEnd }) => testsEnd)
  return {
    ...joinResults(runs),
    id: runs.length > 1 ? digest(...runs.map(({ id }) => id).sort()) : runs[0]!.id,
    root: ctx.config.root,
    rules: runs[0]!.rules,
    countedWith: joinOptions(runs.map(({ countedWith }) => countedWith)),
    testsEnd: {
      hasPassed: ends.every(({ hasPassed }) => hasPassed),
      failedFiles: [...new Set(ends.flatMap(({ failedFiles }) => failedFiles))].sort(),
      unhandledErrors: ends.reduce((sum, { unhandledErrors }) => sum + unhandledErrors, 0),
    },
    ...(await testsThatRan(runs, ctx)),
    testStates: runs.flatMap(({ testStates }) => testStates),
    isNarrowed: runs.some(({ isNarrowed }) => isNarrowed),
    merged: [...new Set(runs.flatMap(({ merged }) => merged))],
  }
}

/** Applies `coverage.changed`. Vitest finds those files when a run of tests starts. */
export async function narrowedToChange(run: Run, provider: BaseProvider, selection: FileSelection): Promise<Run> {
  if (!provider.options.changed) return run
  await provider.onTestRunStart?.(await provider.ctx.globTestSpecifications())
  if (!provider.changedFiles) return run
  const changed = new Set(provider.changedFiles.map(selection.canonicalPath))
  for (const [file, result] of run.files) if (!changed.has(file)) result.rowless ??= 'unchanged'
  return { ...run, gaps: keepingFiles(run, file => changed.has(file)).gaps, isNarrowed: true }
}
