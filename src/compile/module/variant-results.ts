import type { ModuleTestHits } from '../../platform/runtime/store'
import { getOrCreate } from '../../platform/support/collections'
import { withoutQuery } from '../../platform/support/files'
import type { FileResult } from '../../record/model/file-result'
import { emptyFile, toFileCoverages, type CountKind, type Counts } from '../../record/model/istanbul-data'
import { isEmptyLayout, type Layout } from '../../record/model/layout'
import { packedData } from '../../record/model/packed-data'
import { parseSlotMap } from '../../record/model/slots'
import type { TestCatalog, TestRun } from '../../record/model/test-catalog'
import { isScriptFile } from '../../syntax/parsing/original'
import { partOf, queryOf, type Variant } from './variant'

/** Which tests hit each counter of a variant. */
export interface TestsBySlot {
  slotsOf: NonNullable<ModuleTestHits['slotsOf']>
  slotsByTest: [TestRun, slots: Uint32Array][]
}

/**
 * Turns a variant's counts into one result for each of its sources. A variant without items gives an empty result that
 * says why its file has no row.
 */
export function resultsOf(variant: Variant, counts: Counts, testsOf?: (layout: Layout) => TestsByRow): FileResult[] {
  const { layout, moduleId, hasCode } = variant
  const rowless = hasCode ? 'no-items' : 'no-code'
  const part = isScriptFile(withoutQuery(moduleId)) ? queryOf(moduleId) || undefined : partOf(moduleId)
  // A build of one source, such as a barrel, shows that this source was loaded.
  const path = layout.sources.length === 1 ? layout.sources[0]! : withoutQuery(moduleId)
  const results: FileResult[] = isEmptyLayout(layout)
    ? [{ data: emptyFile(path), rowless: variant.keepsRow ? undefined : rowless }]
    : expand(layout, counts, testsOf?.(layout)).map(result => ({ ...result, part }))

  if (layout.unreported) {
    const { layout: rows, ...notes } = layout.unreported
    const [items = { data: emptyFile(rows.sources[0]!) }] = expand(rows, counts.unreported!, testsOf?.(rows))
    results[0]!.unreported = { ...notes, ...items }
  }
  return results
}

function expand(layout: Layout, counts: Counts, testsByRow: TestsByRow | undefined): FileResult[] {
  const isPacked = layout.sources.length === 1 && !isEmptyLayout(layout)
  if (isPacked && !testsByRow) return [{ data: packedData({ layout, counts }) }]
  const testsByPath: Record<string, Record<string, number[]>> = {}
  const files = toFileCoverages(layout, counts, (kind, row, file, key) => {
    const tests = testsByRow?.[kind][row]
    if (tests) (testsByPath[file.path] ??= {})[key] = tests
  })
  return files.map(data => ({ data: isPacked ? packedData({ layout, counts }) : data, tests: testsByPath[data.path] }))
}

type TestsByRow = Record<CountKind, number[][]>

/** A test that hit a slot, and those that hit it before. Slots with the same tests share one chain. */
interface TestChain {
  test: TestRun
  earlier: TestChain | undefined
  numbers?: number[]
}

export function testsByRow(layout: Layout, { slotsOf, slotsByTest }: TestsBySlot, catalog: TestCatalog): TestsByRow {
  const chains: (TestChain | undefined)[] = []
  for (const [test, slots] of slotsByTest) {
    const longer = new Map<TestChain | undefined, TestChain>()
    for (const slot of slots) {
      const earlier = chains[slot]
      chains[slot] = getOrCreate(longer, earlier, () => ({ test, earlier }))
    }
  }
  // A test is added to the catalog only when it turns out to have run an item. Some slots, such as those that count
  // loads, belong to no item.
  function numbersOf(chain: TestChain | undefined): number[] {
    const numbers = new Set<number>()
    for (; chain; chain = chain.earlier) numbers.add(catalog.numberOf(chain.test))
    return [...numbers]
  }
  return valuesByRow(layout, slotsOf, slot => chains[slot] && (chains[slot].numbers ??= numbersOf(chains[slot])))
}

/** Gives each row of a layout the values of the slots that feed it. Rows may share a list. */
export function valuesByRow(
  { targets }: Layout,
  slotsOf: TestsBySlot['slotsOf'],
  valuesOf: (slot: number) => number[] | undefined,
): TestsByRow {
  function collect(rows: number[], slots: number[]): number[][] {
    const byRow: number[][] = []
    rows.forEach((row, index) => {
      const values = row >= 0 && valuesOf(slots[index]!)
      if (values) byRow[row] = byRow[row] ? [...new Set([...byRow[row], ...values])] : values
    })
    return byRow
  }
  const { functions, arms } = parseSlotMap(slotsOf)
  return {
    statements: collect(targets.statements, [...targets.statements.keys()]),
    functions: collect(targets.functions, functions),
    arms: collect(
      targets.arms.flat(),
      arms.flatMap((slots, id) => slots.slice(0, targets.arms[id]?.length)),
    ),
  }
}
