import type { Variant } from '../../compile/module/variant'
import { emptyCounts, emptyFile, toFileCoverages } from '../../record/model/istanbul-data'
import type { Instrumenter } from './foreign-instrumenter'
import type { ModuleTransformer } from './module-transformer'

/** The built-in pipeline in the shape of an Istanbul instrumenter, for code that uses `provider.instrumenter`. */
export function asInstrumenter(transformer: ModuleTransformer): Instrumenter {
  let last: { variant: Variant; map: unknown } | undefined
  return {
    instrumentSync(code, moduleId, map) {
      const { variant, output } = transformer.instrument({ moduleId, code, map }, true)
      transformer.remember(undefined, variant)
      last = { variant, map: output?.map }
      return output?.code ?? code
    },
    lastSourceMap: () => last?.map ?? null,
    lastFileCoverage() {
      if (!last) return null
      const { layout, moduleId } = last.variant
      return toFileCoverages(layout, emptyCounts(layout))[0] ?? emptyFile(moduleId)
    },
  }
}
