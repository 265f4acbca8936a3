import { existsSync } from 'node:fs'
import type { Variant } from '../compile/variant'
import { addHits, emptyCounts, toFileCoverages, type Counts } from '../model/istanbul-data'
import type { FileResult } from '../model/outcome'
import type { TestCatalog, TestRun } from '../model/test-catalog'
import type { Payload } from '../runtime/store'
import { relativePath } from '../support/files'

/** What a worker counted while it ran some test files. */
export interface Delivery {
  testFiles: string[]
  project: string | undefined
  modules: { variant: Variant; hits: Payload[string] }[]
}

interface Tally {
  variant: Variant
  counts: Counts
  /** For each test, the ids of the statement counters that it raised. */
  tests: [TestRun, Uint32Array][]
}

/** Adds up workers' counts for each variant. */
export class HitCollector {
  private tallies = new Map<string, Tally>()
  private readonly replaceable = new Map<string, Delivery>()

  constructor(
    private readonly root: string,
    /** Whether results outlive a run, so that a test file's new result has to replace its old one. */
    private readonly keepsResults: boolean,
  ) {}

  add(delivery: Delivery): void {
    if (this.keepsResults) this.replaceable.set(JSON.stringify([delivery.project, delivery.testFiles]), delivery)
    else this.tally(delivery)
  }

  clear(): void {
    this.tallies = new Map()
    this.replaceable.clear()
  }

  /** The variants that have counts, and a function that gives those as Istanbul data. */
  current(isStale: (variant: Variant) => boolean): {
    variants: Variant[]
    expand: (catalog: TestCatalog | undefined) => FileResult[]
  } {
    if (this.keepsResults) this.tallies = new Map()
    for (const [key, delivery] of this.replaceable) {
      if (delivery.testFiles.every(existsSync)) this.tally(delivery)
      else this.replaceable.delete(key)
    }
    const current = [...this.tallies.values()].filter(({ variant }) => !isStale(variant))
    return {
      variants: current.map(({ variant }) => variant),
      expand: catalog => current.flatMap(tally => resultsOf(tally, catalog)),
    }
  }

  private tally({ modules, project }: Delivery): void {
    for (const { variant, hits } of modules) {
      let tally = this.tallies.get(variant.id)
      if (!tally) this.tallies.set(variant.id, (tally = { variant, counts: emptyCounts(variant.layout), tests: [] }))
      addHits(tally.counts, variant.layout, hits)
      for (const { file, name = null, shared, statements } of hits.tests ?? []) {
        const test = { file: relativePath(this.root, file), name, project, shared: shared || undefined }
        tally.tests.push([test, Uint32Array.from(statements)])
      }
    }
  }
}

function resultsOf(
  { variant: { layout, moduleId }, counts, tests }: Tally,
  catalog: TestCatalog | undefined,
): FileResult[] {
  const part = /[?&]type=(\w+)/.exec(moduleId)?.[1]
  if (!catalog) return toFileCoverages(layout, counts).map(data => ({ data, part }))

  const testsByRow: Set<number>[] = []
  for (const [test, statements] of tests) {
    const number = catalog.numberOf(test)
    for (const id of statements) {
      const row = layout.targets.statements[id]!
      if (row >= 0) (testsByRow[row] ??= new Set()).add(number)
    }
  }
  const testsByPath: Record<string, Record<string, number[]>> = {}
  const files = toFileCoverages(layout, counts, (row, file, id) => {
    if (testsByRow[row]) (testsByPath[file.path] ??= {})[id] = [...testsByRow[row]]
  })
  return files.map(data => ({ data, part, tests: testsByPath[data.path] }))
}
