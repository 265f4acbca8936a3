// Reads what Vite hands to a transform hook.
import { identityMappings, type CompileInput } from '../../compile/module/input'
import { partOf } from '../../compile/module/variant'
import type { RawSourceMap } from '../../compile/remap/source-map'
import { messageOf } from '../../platform/support/errors'
import { plainText, relativePath, tryRead, withoutQuery } from '../../platform/support/files'
import type { Warnings } from '../../platform/support/warnings'
import { isCodeFile } from '../../syntax/parsing/original'

export const EMPTY_MAP: RawSourceMap = { mappings: '' }

// With these queries, Vite gives a file's text, its URL or a wrapper, and does not run the file as a module.
export const WRAPPER_QUERY = /[?&](raw|url|inline|worker|sharedworker)(&|=|$)/

export interface TransformContext {
  getCombinedSourcemap: () => RawSourceMap
  environment?: object
}

export function sourceMapOf(
  id: string,
  context: TransformContext,
  { root, warnings }: { root: string; warnings: Warnings },
): RawSourceMap {
  try {
    const map = context.getCombinedSourcemap()
    if (map.mappings === '') return EMPTY_MAP
    if (typeof map.mappings !== 'string' || !Array.isArray(map.sources))
      throw new Error('it has no sources or no mappings')
    if (isOfExtract(id, map)) return EMPTY_MAP
    return { ...map, mappings: map.mappings, sources: map.sources.map(source => source && withoutQuery(source)) }
  } catch (error) {
    const file = relativePath(root, withoutQuery(id))
    const message = `${file} has a broken source map (${messageOf(error)}). Rebuild it, or exclude it.`
    warnings.add({ id: 'unusable-source-map', message })
    return EMPTY_MAP
  }
}

/**
 * A plugin may cut a part out of a file and give no map, as Astro does with a `<script>`. A later compiler's map then
 * names the part itself, and its lines would be taken for the first lines of the file.
 */
function isOfExtract(id: string, { sources = [], sourcesContent }: RawSourceMap): boolean {
  const namesPart = sources.length === 1 && partOf(id) !== undefined && partOf(sources[0] ?? '') === partOf(id)
  return namesPart && plainText(sourcesContent?.[0] ?? '') !== plainText(tryRead(withoutQuery(id)) ?? '')
}

/**
 * A file of an unknown type is code when a plugin compiled it with a real source map, or a test ran it as it is.
 * JSON, text and assets arrive with the map that Vite makes up for an unchanged file.
 */
export function isCode({ moduleId, code, map }: CompileInput, isLoaded: boolean): boolean {
  const file = withoutQuery(moduleId)
  if (isCodeFile(file)) return true
  const text = map?.sourcesContent?.[0]
  if (!map?.mappings || /\.json[5c]?$/.test(file)) return false
  if (typeof text !== 'string') return true
  return text === code ? isLoaded : map.mappings !== identityMappings(text)
}
