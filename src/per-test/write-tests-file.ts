import { reportedResults } from '../model/file-result'
import type { RunFacts } from '../model/run-facts'
import { relativePath } from '../support/files'
import { sortTests, TestSets } from '../record/test-sets'
import { toEntry } from '../record/file-entry'
import { type TestsFile } from './tests-file'

export function testsJson(run: RunFacts, directory: string): string | undefined {
  const {
    root,
    outcome: { catalog, partial },
    rules: { ignoreClassMethods, v8Hints },
  } = run
  if (!catalog) return undefined
  const sorted = sortTests(catalog)
  const sets = new TestSets(sorted)
  const files = entriesOfRun(run, sets)
  const content: TestsFile = {
    version: 1,
    root: relativePath(directory, root),
    partial,
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: sorted.tests,
    sets: sets.toSteps(),
    files,
  }
  return `${JSON.stringify(content)}\n`
}

/** The entry of each file that has a row, by its path from the root. */
export function entriesOfRun({ root, outcome, hashOf }: RunFacts, sets: TestSets): TestsFile['files'] {
  const entries = reportedResults(outcome.files).map(result => {
    const { path } = result.data
    return [relativePath(root, path), toEntry(result, hashOf(path), sets)] as const
  })
  return Object.fromEntries(entries)
}
