import { existsSync } from 'node:fs'
import type { Variant } from '../compile/variant'
import { resultsOf, testsByRow, type TestTally } from '../compile/variant-results'
import { testFileKey } from '../host/partial-run'
import { addHits, emptyCounts, type Counts } from '../model/istanbul-data'
import type { FileResult } from '../model/outcome'
import { addCounts, addSlots } from '../model/slots'
import type { TestCatalog } from '../model/test-catalog'
import type { ModuleHits } from '../runtime/store'
import { getOrCreate } from '../support/collections'
import { relativePath } from '../support/files'

/** What a worker counted while it ran some test files. */
export interface Delivery {
  testFiles: string[]
  project: string | undefined
  modules: { variant: Variant; hits: ModuleHits }[]
}

interface Tally {
  variant: Variant
  /** Hits that came by item, and those that came by slot. */
  counts?: Counts
  slots?: number[]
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
      current.flatMap(tally => {
        const { variant, tests } = tally
        return resultsOf(variant, countsOf(tally), catalog && tests && (layout => testsByRow(layout, tests, catalog)))
      })
    return { variants: current.map(({ variant }) => variant), expand }
  }

  private tally({ modules, project }: Delivery): void {
    for (const { variant, hits } of modules) {
      const tally = getOrCreate(this.tallies, variant.id, (): Tally => ({ variant }))
      if ('counts' in hits) addCounts((tally.slots ??= []), hits.counts)
      else addHits((tally.counts ??= emptyCounts(variant.layout)), variant.layout, hits)
      for (const { file, name = null, shared, outsideVite, statements, slots } of hits.tests ?? []) {
        const test = { file: relativePath(this.root, file), name, project, shared: shared || undefined, outsideVite }
        tally.tests ??= { slotsOf: hits.slotsOf!, raised: [] }
        tally.tests.raised.push([test, Uint32Array.from([...statements, ...slots])])
      }
    }
  }
}

function countsOf({ variant: { layout, slotMap }, counts, slots }: Tally): Counts {
  const total = counts ? structuredClone(counts) : emptyCounts(layout)
  if (slots) addSlots(total, layout, slotMap!, slots)
  return total
}
