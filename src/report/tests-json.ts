import type { FileResult, Outcome } from '../model/outcome'
import type { TestsFile, TestsFileEntry } from '../model/tests-file'
import { getOrCreate } from '../support/collections'
import { relativePath, sourceDigest } from '../support/files'

export function testsJson(root: string, directory: string, { files, catalog }: Outcome): string | undefined {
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

  function entryOf({ data, tests }: FileResult): TestsFileEntry {
    const ids = Object.keys(data.statementMap)
    const statements = ids.flatMap(id => {
      const { start, end } = data.statementMap[id]!
      return [start.line, start.column, end.line, Number.isFinite(end.column) ? end.column : -1, setOf(tests?.[id])]
    })
    const unattributed = ids.flatMap((id, index) => (data.s[id] && !tests?.[id]?.length ? [index] : []))
    return { hash: sourceDigest(data.path), statements, ...(unattributed.length && { unattributed }) }
  }

  const entries = Object.fromEntries(Array.from(files, ([path, result]) => [relativePath(root, path), entryOf(result)]))
  const content: TestsFile = {
    version: 1,
    root: relativePath(directory, root),
    tests: order.map(number => catalog.tests[number]!),
    sets: Array.from(sets.keys(), steps => (steps ? steps.split(',').map(Number) : [])),
    files: entries,
  }
  return `${JSON.stringify(content)}\n`
}
