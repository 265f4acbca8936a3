import { existsSync } from 'node:fs'
import MagicString from 'magic-string'
import { resolveSourceMap, type RawSourceMap, type Source, type SourceMap } from '../remap/source-map'
import { plainText, tryRead, withoutQuery } from '../support/files'

export interface CompileInput {
  moduleId: string
  code: string
  /** Absent when the code is its own source. */
  map: RawSourceMap | undefined
}

/** The module's source map. Where that leads nowhere, a file that no plugin changed is its own source. */
export function usableSourceMap({ moduleId, code, map }: CompileInput, allowsMissing: boolean): SourceMap {
  const path = withoutQuery(moduleId)
  if (!map) return identityMap(code, { path, text: code })

  const resolved = resolveSourceMap(map, path)
  if (isCrudeCopy(resolved, code, path)) return identityMap(code, { path, text: code })
  const isUsable = (source: Source): boolean =>
    source.path === path || (allowsMissing ? source.path !== '' : existsSync(source.path))
  if (/[^;]/.test(map.mappings) && resolved.sources.some(isUsable)) return resolved
  const text = tryRead(path)
  return code.trim() && text?.startsWith(code.trimEnd())
    ? identityMap(code, { path, text })
    : { mappings: '', sources: [] }
}

/** The plain text of a module's file, if a plugin's map leads to that file alone. */
export function ownTextOf({ moduleId, code, map }: CompileInput, { sources }: SourceMap): string | undefined {
  const path = withoutQuery(moduleId)
  const text = map && code && sources.length === 1 && sources[0]!.path === path ? tryRead(path) : undefined
  return text && plainText(text)
}

function identityMap(code: string, source: Source): SourceMap {
  return { mappings: identityMappings(code), sources: [source] }
}

/** Also what Vite makes up from a file's text when no plugin gives a map. */
export const identityMappings = (text: string): string =>
  new MagicString(text).generateMap({ hires: 'boundary' }).mappings

/** A plugin left the file as it was, but gave a map of one line, which would lose all the others. */
function isCrudeCopy({ mappings }: SourceMap, code: string, path: string): boolean {
  return /^[^;]+;*$/.test(mappings) && code.trim().includes('\n') && tryRead(path) === code
}
