import type { Range } from 'istanbul-lib-coverage'
import type { Variant } from '../../../compile/module/variant'
import { resultsOf, valuesByRow } from '../../../compile/module/variant-results'
import { armKey, emptyCounts, functionKey } from '../../../record/model/istanbul-data'
import type { FileResult } from '../../../record/model/file-result'
import { toStoredRange } from '../../../record/model/stored-range'
import { sourceDigest } from '../../../platform/support/files'
import type { ModuleDefinition, PackedItem, PackedItems, SourceDefinition } from '../page/definition'

/** Describes a variant for the page. A source that is not on disk is left out, as nothing could be merged into it. */
export function defineModule(variant: Variant): ModuleDefinition {
  // A result can carry a list of numbers for each item. Here they are the item's slots, in place of its tests.
  const results = resultsOf(variant, emptyCounts(variant.layout), layout =>
    valuesByRow(layout, variant.slotMap!, slot => (slot < 0 ? undefined : [slot])),
  )
  const sources = results.flatMap((result): SourceDefinition[] => {
    const { data, part, unreported } = result
    const hash = sourceDigest(data.path)
    if (hash === undefined) return []
    const source = { path: data.path, hash, part, items: packItems(result) }
    if (!unreported) return [source]
    const { data: more, tests, ...links } = unreported
    return [{ ...source, unreported: { ...links, items: packItems({ data: more, tests }) } }]
  })
  return { id: variant.id, sources }
}

function packItems({ data: { statementMap, fnMap, branchMap }, tests: slots = {} }: FileResult): PackedItems {
  const item = (range: Range, key: string): PackedItem => [toStoredRange(range), slots[key] ?? []]
  return {
    statements: Object.values(statementMap).map((range, id) => item(range, String(id))),
    functions: Object.values(fnMap).map(({ name, decl, loc }, id) => [
      name,
      toStoredRange(decl),
      item(loc, functionKey(id)),
    ]),
    branches: Object.values(branchMap).map(({ type, loc, locations }, id) => [
      type,
      toStoredRange(loc),
      locations.map((range, arm) => item(range, armKey(id, arm))),
    ]),
  }
}
