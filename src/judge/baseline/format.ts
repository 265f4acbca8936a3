// The stored result of one commit. It holds no absolute path and no source text.
import { groupBy } from '../../platform/support/collections'
import { digest, relativePath, slash } from '../../platform/support/files'
import { fromEntry, toEntry } from '../../record/formats/file-entry'
import { sortTests, TestSets } from '../../record/formats/test-sets'
import { figuresOf, sumFigures, type Figures } from '../../record/model/figures'
import { reportedResults, type FileResult } from '../../record/model/file-result'
import type { CountedWith, Run } from '../../record/model/run'
import type { TestRun } from '../../record/model/test-catalog'
import type { CleanCommit } from './clean-commit'
import { entryOf, packFile, type PackedFile } from './packing'

export const BASELINE_VERSION = 2

/** What a run measured. Its files are stored by their paths from the Vitest root. */
export interface Measured {
  totals: Figures
  /** Empty without `perTest`. */
  tests: TestRun[]
  sets: number[][]
  files: Record<string, PackedFile>
  /** By test file, a digest of the names of the tests that ran. Earlier releases did not store it. */
  testsRun?: Record<string, string>
  /** As in the `Run`. It is not stored. */
  sharedSources?: Set<string>
}

/** By path and then by the key of an item, its history. Only items that have come or gone lately have one. */
export type Histories = Record<string, Record<string, string>>

export interface Baseline extends Measured, CleanCommit {
  version: typeof BASELINE_VERSION
  countedWith: CountedWith
  histories: Histories
  /** The id of the run, if it is the first that was stored for this commit. */
  firstRun?: string
}

/** A test's name may be made from a path. */
export const withoutRoot = (name: string, root: string): string =>
  name.replaceAll(root, '<root>').replaceAll(slash(root), '<root>')

export function toMeasured(run: Run): Measured {
  const { root, catalog } = run
  const sorted = catalog && sortTests(catalog)
  const sets = new TestSets(sorted)
  const results = reportedResults(run.files)
  const files = Object.fromEntries(
    results.map(one => [relativePath(root, one.data.path), packFile(toEntry(one, sets))]),
  )
  return {
    totals: sumFigures(results.map(({ data }) => figuresOf(data))),
    tests: sorted?.tests.map(test => ({ ...test, name: test.name && withoutRoot(test.name, root) })) ?? [],
    sets: sets.toSteps(),
    files,
    testsRun: testsRunIn(run),
    sharedSources: new Set(run.sharedSources?.map(file => relativePath(root, file))),
  }
}

function testsRunIn({ root, testStates }: Run): Record<string, string> {
  const byFile = Array.from(
    groupBy(testStates, ({ file }) => relativePath(root, file)),
    ([file, states]) => {
      const names = states.flatMap(({ project, tests }) =>
        tests.flatMap(([name, isSkipped]) => (isSkipped ? [] : `${project} ${withoutRoot(name, root)}`)),
      )
      return [file, digest(names.sort().join('\n')).slice(0, 8)] as const
    },
  )
  return Object.fromEntries(byFile.sort(([a], [b]) => (a < b ? -1 : 1)))
}

/** Reads one stored file back. Storing renumbers items, so only the keys of such a result match the histories. */
export function resultIn(measured: Measured, name: string, path: string): FileResult | undefined {
  return Object.hasOwn(measured.files, name) ? fromEntry(measured, entryOf(measured.files[name]!), path) : undefined
}
