// Reads what Vite hands to a transform hook.
import { identityMappings, type CompileInput } from '../../compile/module/input'
import type { RawSourceMap } from '../../compile/remap/source-map'
import { messageOf } from '../../platform/support/errors'
import { relativePath, withoutQuery } from '../../platform/support/files'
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
    return { ...map, mappings: map.mappings, sources: map.sources.map(source => source && withoutQuery(source)) }
  } catch (error) {
    const file = relativePath(root, withoutQuery(id))
    const message = `${file} has a broken source map (${messageOf(error)}). Rebuild it, or exclude it.`
    warnings.add({ id: 'unusable-source-map', message })
    return EMPTY_MAP
  }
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
