import { relativePath } from '../../platform/support/files'
import { toEntry } from '../../record/formats/file-entry'
import { sortTests, TestSets } from '../../record/formats/test-sets'
import { reportedResults } from '../../record/model/file-result'
import { whyPartial, type Run } from '../../record/model/run'
import { type TestsFile } from './tests-file'

export function testsJson(run: Run, directory: string): string | undefined {
  const {
    root,
    catalog,
    rules: { ignoreClassMethods, v8Hints },
  } = run
  if (!catalog) return undefined
  const sorted = sortTests(catalog)
  const sets = new TestSets(sorted)
  const files = entriesOfRun(run, sets)
  const content: TestsFile = {
    version: 1,
    root: relativePath(directory, root),
    partial: whyPartial(run),
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: sorted.tests,
    sets: sets.toSteps(),
    files,
  }
  return `${JSON.stringify(content)}\n`
}

/** The entry of each file that has a row, by its path from the root. */
export function entriesOfRun({ root, files }: Run, sets: TestSets): TestsFile['files'] {
  const entries = reportedResults(files).map(
    result => [relativePath(root, result.data.path), toEntry(result, sets)] as const,
  )
  return Object.fromEntries(entries)
}
