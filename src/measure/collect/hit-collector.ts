import { existsSync } from 'node:fs'
import type { Variant } from '../../compile/module/variant'
import { resultsOf, testsByRow, type TestsBySlot } from '../../compile/module/variant-results'
import type { ModuleHits, RunningTest } from '../../platform/runtime/store'
import { getOrCreate } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { testFileKey } from '../../platform/vitest/partial-run'
import type { FileResult } from '../../record/model/file-result'
import { addHits, emptyCounts, type Counts } from '../../record/model/istanbul-data'
import { addCounts, addSlots } from '../../record/model/slots'
import type { TestCatalog, TestRun } from '../../record/model/test-catalog'

/** What a worker counted while it ran some test files. */
export interface TestFileHits {
  testFiles: string[]
  project: string | undefined
  modules: { variant: Variant; hits: ModuleHits }[]
}

interface VariantHits {
  variant: Variant
  /** A worker sends hits either by item (`counts`) or as its raw slots (`slots`). Both are added up here. */
  counts?: Counts
  slots?: number[]
  tests?: TestsBySlot
}

/** Adds up workers' counts for each variant. */
export class HitCollector {
  private hitsByVariant = new Map<string, VariantHits>()
  /** The test files whose hits have arrived since the last `clear()`. */
  readonly testFiles = new Set<string>()
  private readonly replaceable = new Map<string, TestFileHits>()

  constructor(
    private readonly root: string,
    /** Whether results outlive a run, so that a test file's new result has to replace its old one. */
    private readonly keepsResults: boolean,
  ) {}

  add(fileHits: TestFileHits): void {
    for (const file of fileHits.testFiles) this.testFiles.add(testFileKey(fileHits.project, file))
    if (this.keepsResults) this.replaceable.set(JSON.stringify([fileHits.project, fileHits.testFiles]), fileHits)
    else this.addUp(fileHits)
  }

  clear(): void {
    this.hitsByVariant = new Map()
    this.replaceable.clear()
    this.testFiles.clear()
  }

  /** Returns the variants that have hits, and a function that turns those hits into Istanbul data. */
  current(isStale: (variant: Variant) => boolean): {
    variants: Variant[]
    expand: (catalog: TestCatalog | undefined) => FileResult[]
  } {
    if (this.keepsResults) this.hitsByVariant = new Map()
    for (const [key, fileHits] of this.replaceable) {
      if (fileHits.testFiles.every(existsSync)) this.addUp(fileHits)
      else this.replaceable.delete(key)
    }
    const current = [...this.hitsByVariant.values()].filter(({ variant }) => !isStale(variant))
    const expand = (catalog: TestCatalog | undefined): FileResult[] =>
      current.flatMap(sum => {
        const { variant, tests } = sum
        return resultsOf(variant, countsOf(sum), catalog && tests && (layout => testsByRow(layout, tests, catalog)))
      })
    return { variants: current.map(({ variant }) => variant), expand }
  }

  private addUp({ modules, project }: TestFileHits): void {
    const runs = new Map<RunningTest, TestRun>()
    for (const { variant, hits } of modules) {
      const sum = getOrCreate(this.hitsByVariant, variant.id, (): VariantHits => ({ variant }))
      if ('counts' in hits) addCounts((sum.slots ??= []), hits.counts)
      else addHits((sum.counts ??= emptyCounts(variant.layout)), variant.layout, hits)
      for (const { test, slots } of hits.tests ?? []) {
        sum.tests ??= { slotsOf: hits.slotsOf ?? variant.slotMap!, slotsByTest: [] }
        sum.tests.slotsByTest.push([getOrCreate(runs, test, () => this.runOf(test, project)), new Uint32Array(slots)])
      }
    }
  }

  private runOf({ file, name, shared, outsideVite }: RunningTest, project: string | undefined): TestRun {
    return {
      file: relativePath(this.root, file),
      name: name ?? null,
      project,
      shared: shared || undefined,
      outsideVite,
    }
  }
}

function countsOf({ variant: { layout, slotMap }, counts, slots }: VariantHits): Counts {
  const total = counts ? structuredClone(counts) : emptyCounts(layout)
  if (slots) addSlots(total, layout, slotMap!, slots)
  return total
}
