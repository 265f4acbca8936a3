import { reportedResults, type Outcome } from '../model/outcome'
import { sortTests, TestSets } from '../model/test-sets'
import { toEntry, type TestsFile } from '../model/tests-file'
import type { Rules } from '../model/what-ran'
import { relativePath, sourceDigest } from '../support/files'

export interface RunFacts {
  root: string
  outcome: Outcome
  rules: Rules
  /** Whether a source was saved after the run had compiled it. */
  wasEdited: (path: string) => boolean
}

export function testsJson(run: RunFacts, directory: string): string | undefined {
  return run.outcome.catalog && `${JSON.stringify(toTestsFile(run, directory))}\n`
}

/** For a file in `directory`. */
export function toTestsFile(
  { root, outcome, rules, wasEdited }: RunFacts,
  directory: string,
  results = reportedResults(outcome.files),
): TestsFile {
  const { ignoreClassMethods, v8Hints } = rules
  const sorted = outcome.catalog && sortTests(outcome.catalog)
  const sets = new TestSets(sorted)
  const entries = results.map(result => {
    const { path } = result.data
    // No text has an empty hash.
    return [relativePath(root, path), toEntry(result, wasEdited(path) ? '' : sourceDigest(path), sets)]
  })
  return {
    version: 1,
    root: relativePath(directory, root),
    partial: outcome.partial,
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: sorted?.tests ?? [],
    sets: sets.toSteps(),
    files: Object.fromEntries(entries),
  }
}
