// The code around an instrumented module of an app, which says what its counters count. It uses no `eval`, so that a
// strict content security policy allows it.
import type { OwnPreamble } from '../../compile/instrument/preamble'
import type { Variant } from '../../compile/module/variant'
import { resultsOf, valuesByRow } from '../../compile/module/variant-results'
import { sourceDigest } from '../../platform/support/files'
import { toStoredFile } from '../../record/formats/file-entry'
import { emptyCounts } from '../../record/model/istanbul-data'
import type { ModuleDefinition, SourceDefinition } from './page/definition'

/** Describes a variant for its realm. A source without a hash is left out, as nothing could be merged into it. */
function defineModule(variant: Variant, hashOf: typeof sourceDigest): ModuleDefinition {
  const results = resultsOf(variant, emptyCounts(variant.layout), layout =>
    valuesByRow(layout, variant.slotMap!, slot => (slot < 0 ? undefined : [slot])),
  )
  const sources = results.flatMap(({ data, tests, unreported, part }): SourceDefinition[] => {
    const hash = hashOf(data.path)
    return hash
      ? [{ path: data.path, hash, part, items: toStoredFile({ data, tests, unreported }, 'as-numbered') }]
      : []
  })
  return { id: variant.id, sources }
}

/** The module has to get a function `<getter>R` from elsewhere, which is the runtime's `register`. */
export const appPreamble: OwnPreamble = (_, { getter, kept }, size) =>
  `var ${kept};function ${getter}(){return ${kept}||(${kept}=${getter}R(${size},${getter}D()))}${getter}();`

export const hasAppCounters = (code: string): boolean => /\bfunction cov_[\da-f]{6}\$*D\(/.test(code)

/** The hashes of the sources that a build already counts. Definitions are strings, so they survive minification. */
export const hashesDefinedIn = (build: string): Set<string> =>
  new Set(build.match(/(?<="hash\\?":\\?")[\da-f]{40}(?=\\?",\\?"(part|items)\b)/g))

/** The lines for the end of a module, where they move no line of its source map. */
export function definitionLines(
  getter: string,
  variant: Variant,
  isOnServer: boolean,
  hashOf = sourceDigest,
): string[] {
  // Bundlers and minifiers pass over one string much faster than over the objects in it.
  const definition = JSON.stringify(JSON.stringify(defineModule(variant, hashOf)))
  const end = isOnServer ? [`${getter}().whenLoaded||=${getter}().slice();`] : []
  return [`;function ${getter}D(){return ${definition}}`, ...end]
}
