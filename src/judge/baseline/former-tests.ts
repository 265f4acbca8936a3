import { resolve } from 'node:path'
import { groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import type { TestFileStates } from '../../platform/vitest/test-results'
import { describeTestFile, withoutRepeats, type TestCatalog, type TestRun } from '../../record/model/test-catalog'
import { withoutRoot } from './format'
import type { FormerTest } from './losses'

const ORDER: FormerTest['state'][] = ['gone', 'skipped', 'runs']

/** Returns a function that says what has become of the baseline's tests. Those that explain a loss best come first. */
export function formerTestsIn(
  earlier: TestRun[],
  present: TestFileStates[],
  root: string,
  renamed: Map<string, string>,
): (indexes: number[]) => FormerTest[] {
  const states = new Map(
    present.map(({ project, file, tests }) => [
      JSON.stringify([project, relativePath(root, file)]),
      groupBy(tests, ([name]) => withoutRoot(name, root)),
    ]),
  )
  function stateOf({ project = '', file, name }: TestRun): FormerTest['state'] {
    const inFile = states.get(JSON.stringify([project, renamed.get(file) ?? file]))
    // Code outside any test belongs to all the tests of its file.
    const tests = name === null ? inFile && [...inFile.values()].flat() : inFile?.get(name)
    if (!tests) return 'gone'
    return tests.every(([, isSkipped]) => isSkipped) ? 'skipped' : 'runs'
  }
  return indexes =>
    withoutRepeats(indexes.sort((a, b) => a - b).map(index => earlier[index]!))
      .map(test => ({ ...test, state: stateOf(test) }))
      .sort((a, b) => ORDER.indexOf(a.state) - ORDER.indexOf(b.state))
}

/** Playwright's tests that ran. A skipped one leaves no data, so it counts as gone. */
export function browserTests(catalog: TestCatalog | undefined, root: string): TestFileStates[] {
  const ran = catalog?.tests.filter(({ playwright, name }) => playwright && name !== null) ?? []
  return Array.from(groupBy(ran, describeTestFile).values(), tests => ({
    project: tests[0]!.project ?? '',
    file: resolve(root, tests[0]!.file),
    tests: tests.map(({ name }) => [name!, false]),
  }))
}
