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
  // Each entry becomes text at once, since all of them would take several times as much memory.
  const files = reportedResults(run.files).map(
    result => `${JSON.stringify(relativePath(root, result.data.path))}:${JSON.stringify(toEntry(result, sets))}`,
  )
  const head: Omit<TestsFile, 'files'> = {
    version: 1,
    root: relativePath(directory, root),
    partial: whyPartial(run),
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: sorted.tests,
    sets: sets.toSteps(),
  }
  return `${JSON.stringify(head).slice(0, -1)},"files":{${files.join()}}}\n`
}
