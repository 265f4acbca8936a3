import { reportedResults, type Outcome } from '../model/outcome'
import type { Rules } from '../model/rules'
import { relativePath, sourceDigest } from '../support/files'
import { sortTests, TestSets } from './test-sets'
import { toEntry, type TestsFile } from './tests-file'

export interface RunFacts {
  root: string
  outcome: Outcome
  rules: Rules
  /** Whether a source was saved after the run had compiled it. */
  wasEdited: (path: string) => boolean
}

/** No text has an empty hash. */
export const hashOf = (path: string, { wasEdited }: RunFacts): string | undefined =>
  wasEdited(path) ? '' : sourceDigest(path)

export function testsJson(run: RunFacts, directory: string): string | undefined {
  const {
    root,
    outcome: { files, catalog, partial },
    rules: { ignoreClassMethods, v8Hints },
  } = run
  if (!catalog) return undefined
  const sorted = sortTests(catalog)
  const sets = new TestSets(sorted)
  const entries = reportedResults(files).map(result => {
    const { path } = result.data
    return [relativePath(root, path), toEntry(result, hashOf(path, run), sets)]
  })
  const content: TestsFile = {
    version: 1,
    root: relativePath(directory, root),
    partial,
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: sorted.tests,
    sets: sets.toSteps(),
    files: Object.fromEntries(entries),
  }
  return `${JSON.stringify(content)}\n`
}
