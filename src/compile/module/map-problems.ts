// Tells whether a module's source map has lost code of its file.
import { withoutQuery } from '../../platform/support/files'
import type { Warning } from '../../platform/support/warnings'
import { hasCountedCode } from '../../syntax/parsing/counted-code'
import { isScriptFile } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import { identityMappings } from './input'
import type { ModuleWithMap } from './module-layout'
import { partOf } from './variant'

export interface MapProblems {
  /** The file has code, and the map places none of it. */
  isUnmapped: boolean
  warnings: Warning[]
}

/**
 * Judges a module's source map. `name` is how messages call the file. `hasItems` says that the compiled code has
 * statements or functions, and `isAnyPlaced` that the map leads from one of them to the source.
 */
export function judgeMap(
  module: ModuleWithMap,
  name: string,
  parse: Parser,
  { hasItems, isAnyPlaced }: { hasItems: boolean; isAnyPlaced: boolean },
): MapProblems {
  if (!hasItems) return { isUnmapped: false, warnings: [] }
  const file = withoutQuery(module.moduleId)
  const isMadeUp = !isScriptFile(file) && hasMadeUpMap(module)
  // If a compiler maps the markup of a component or page but none of the statements, it generated those statements
  // itself, and nothing is lost.
  const isMapTrusted = !isScriptFile(file) && !isMadeUp && module.mapper.generated.length > 1
  const isUnmapped = !isAnyPlaced && !isMapTrusted && hasCountedCode(file, parse)

  function problem(): string | undefined {
    const part = partOf(module.moduleId)
    if (isUnmapped && part) return `The ${part} of ${name} is not counted: its plugin gives no source map for it.`
    if (isMadeUp && isAnyPlaced && hasCountedCode(file, parse))
      return `A plugin drops the source map of ${name}, so its figures are wrong. Make it give one, or exclude it.`
    if (!namesUnusedMap(module)) return undefined
    return (
      `${name} names a source map that is missing, broken or leads to no file on disk, so it is reported as it is. ` +
      'Rebuild it, or exclude it.'
    )
  }
  const message = problem()
  return { isUnmapped, warnings: message ? [{ id: 'unusable-source-map', message }] : [] }
}

/** When a plugin drops the map of compiled code, Vite makes one up as if the code were the file's own text. */
function hasMadeUpMap({ code, map: { mappings, sources } }: ModuleWithMap): boolean {
  const text = sources[0]?.text
  // Comparing the mappings is slow. Counting lines first rules out nearly every real map.
  const hasLinesOfText = text?.split('\n').length === mappings.split(';').length
  return hasLinesOfText && text !== code && mappings === identityMappings(text!)
}

function namesUnusedMap({ moduleId, map }: ModuleWithMap): boolean {
  const ownText = map.sources.length === 1 && map.sources[0]!.path === moduleId ? map.sources[0]!.text : undefined
  return /^\/\/[#@] sourceMappingURL=\S+\s*$(?![^])/m.test(ownText ?? '')
}
