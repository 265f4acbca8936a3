import { existsSync } from 'node:fs'
import type { Variant } from '../compile/variant'
import { testFileKey } from '../host/partial-run'
import { addHits, emptyCounts, type Counts } from '../model/istanbul-data'
import type { FileResult } from '../model/outcome'
import type { TestCatalog } from '../model/test-catalog'
import type { Payload } from '../runtime/store'
import { relativePath } from '../support/files'
import { resultsOf, testsByRow, type TestTally } from './variant-results'

/** What a worker counted while it ran some test files. */
export interface Delivery {
  testFiles: string[]
  project: string | undefined
  modules: { variant: Variant; hits: Payload[string] }[]
}

interface Tally {
  variant: Variant
  counts: Counts
  tests?: TestTally
}

/** Adds up workers' counts for each variant. */
export class HitCollector {
  private tallies = new Map<string, Tally>()
  /** The test files that have delivered since the last clearing. */
  readonly testFiles = new Set<string>()
  private readonly replaceable = new Map<string, Delivery>()

  constructor(
    private readonly root: string,
    /** Whether results outlive a run, so that a test file's new result has to replace its old one. */
    private readonly keepsResults: boolean,
  ) {}

  add(delivery: Delivery): void {
    for (const file of delivery.testFiles) this.testFiles.add(testFileKey(delivery.project, file))
    if (this.keepsResults) this.replaceable.set(JSON.stringify([delivery.project, delivery.testFiles]), delivery)
    else this.tally(delivery)
  }

  clear(): void {
    this.tallies = new Map()
    this.replaceable.clear()
    this.testFiles.clear()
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
    const expand = (catalog: TestCatalog | undefined): FileResult[] =>
      current.flatMap(({ variant, counts, tests }) =>
        resultsOf(variant, counts, catalog && tests && testsByRow(variant.layout, tests, catalog)),
      )
    return { variants: current.map(({ variant }) => variant), expand }
  }

  private tally({ modules, project }: Delivery): void {
    for (const { variant, hits } of modules) {
      let tally = this.tallies.get(variant.id)
      if (!tally) this.tallies.set(variant.id, (tally = { variant, counts: emptyCounts(variant.layout) }))
      addHits(tally.counts, variant.layout, hits)
      for (const { file, name = null, shared, outsideVite, statements, slots } of hits.tests ?? []) {
        const test = { file: relativePath(this.root, file), name, project, shared: shared || undefined, outsideVite }
        tally.tests ??= { slotsOf: hits.slotsOf!, raised: [] }
        tally.tests.raised.push([test, Uint32Array.from([...statements, ...slots])])
      }
    }
  }
}
