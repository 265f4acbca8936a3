import { reportedResults } from '../model/outcome'
import type { RunFacts } from '../model/run-facts'
import { relativePath } from '../support/files'
import { sortTests, TestSets } from './test-sets'
import { toEntry, type TestsFile } from './tests-file'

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
    return [relativePath(root, path), toEntry(result, run.hashOf(path), sets)]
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
