// `coverage.instrumenter`: a user's own instrumenter, whose modules carry their location maps.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { Compiler } from '../../compile/module/compiler'
import type { CompileInput } from '../../compile/module/input'
import type { Variant } from '../../compile/module/variant'
import type { RawSourceMap } from '../../compile/remap/source-map'
import { digest } from '../../platform/support/files'
import { itemsOf } from '../../record/model/istanbul-data'
import type { Items } from '../../record/model/items'

export interface Instrumenter {
  instrumentSync: (code: string, filename: string, inputSourceMap?: RawSourceMap) => string
  lastSourceMap: () => unknown
  lastFileCoverage: () => unknown
}

export type EmbeddedCoverage = FileCoverageData & { inputSourceMap?: RawSourceMap }

/**
 * Makes a variant id for a module of a user's own instrumenter. Such a module carries no id, so its location maps are
 * hashed.
 */
export function embeddedIdentity(path: string, items: Items): string {
  const bodies = items.functions.map(fn => fn.body)
  const arms = items.branches.map(branch => branch.arms)
  return digest(path, JSON.stringify([items.statements, bodies, arms]))
}

export function instrumentWith(
  instrumenter: Instrumenter,
  compiler: Compiler,
  input: CompileInput,
): { variant: Variant; code: string; map: unknown } {
  const code = instrumenter.instrumentSync(input.code, input.moduleId, input.map)
  const data = instrumenter.lastFileCoverage() as EmbeddedCoverage
  const items = itemsOf(data)
  return {
    variant: compiler.adopt(embeddedIdentity(data.path, items), input, items),
    code,
    map: instrumenter.lastSourceMap(),
  }
}
