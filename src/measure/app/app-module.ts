import type { Variant } from '../../../compile/module/variant'
import { resultsOf, valuesByRow } from '../../../compile/module/variant-results'
import { sourceDigest } from '../../../platform/support/files'
import { toStoredFile } from '../../../record/formats/file-entry'
import { emptyCounts } from '../../../record/model/istanbul-data'
import type { ModuleDefinition, SourceDefinition } from '../page/definition'

/** Describes a variant for the page. A source that is not on disk is left out, as nothing could be merged into it. */
export function defineModule(variant: Variant): ModuleDefinition {
  const results = resultsOf(variant, emptyCounts(variant.layout), layout =>
    valuesByRow(layout, variant.slotMap!, slot => (slot < 0 ? undefined : [slot])),
  )
  const sources = results.flatMap(({ data, tests, unreported, part }): SourceDefinition[] => {
    const hash = sourceDigest(data.path)
    return hash
      ? [{ path: data.path, hash, part, items: toStoredFile({ data, tests, unreported }, 'as-numbered') }]
      : []
  })
  return { id: variant.id, sources }
}
