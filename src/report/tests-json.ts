import { reportedResults, type Outcome } from '../model/outcome'
import { toEntry, type TestsFile } from '../model/tests-file'
import type { Reading } from '../model/what-ran'
import { getOrCreate } from '../support/collections'
import { relativePath } from '../support/files'

export function testsJson(
  root: string,
  directory: string,
  { files, catalog, partial }: Outcome,
  { ignoreClassMethods, v8Hints }: Pick<Reading, 'ignoreClassMethods' | 'v8Hints'>,
): string | undefined {
  if (!catalog) return undefined
  // Sorted, so that the file does not depend on which worker finished first.
  const keys = catalog.tests.map(test => JSON.stringify(test))
  const order = keys.map((_, number) => number).sort((a, b) => (keys[a]! < keys[b]! ? -1 : 1))
  const ranks: number[] = []
  order.forEach((number, rank) => (ranks[number] = rank))

  const sets = new Map<string, number>()
  function setOf(tests: number[] = []): number {
    const sorted = Uint32Array.from(tests, number => ranks[number]!).sort()
    const steps = sorted.map((rank, index) => rank - (sorted[index - 1] ?? 0)).join()
    return getOrCreate(sets, steps, () => sets.size)
  }

  const entries = reportedResults(files).map(result => [relativePath(root, result.data.path), toEntry(result, setOf)])
  const content: TestsFile = {
    version: 1,
    root: relativePath(directory, root),
    partial,
    ...(ignoreClassMethods.length && { ignoreClassMethods }),
    v8Hints,
    tests: order.map(number => catalog.tests[number]!),
    sets: Array.from(sets.keys(), steps => (steps ? steps.split(',').map(Number) : [])),
    files: Object.fromEntries(entries),
  }
  return `${JSON.stringify(content)}\n`
}
