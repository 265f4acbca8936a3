import { existsSync } from 'node:fs'
import MagicString from 'magic-string'
import { plainText, tryRead, withoutQuery } from '../../platform/support/files'
import { isPlainScript } from '../../syntax/parsing/original'
import { resolveSourceMap, type RawSourceMap, type Source, type SourceMap } from '../remap/source-map'

export interface CompileInput {
  moduleId: string
  code: string
  /** Absent when the code is its own source. */
  map: RawSourceMap | undefined
}

/**
 * Returns the source map to use for a module. If the given map leads nowhere and no plugin changed the file, the code
 * is mapped to itself. With `sourceOnly` that is done for any script, whose code is then compared with its file.
 */
export function usableSourceMap(
  { moduleId, code, map }: CompileInput,
  { reportsMissingFiles: allowsMissing, sourceOnly }: { reportsMissingFiles: boolean; sourceOnly: boolean },
): SourceMap {
  const path = withoutQuery(moduleId)
  if (!map) return identityMap(code, { path, text: code })

  const resolved = resolveSourceMap(map, path)
  if (isCrudeCopy(resolved, code, path)) return identityMap(code, { path, text: code })
  const isUsable = (source: Source): boolean =>
    source.path === path || (allowsMissing ? source.path !== '' : existsSync(source.path))
  if (/[^;]/.test(map.mappings) && resolved.sources.some(isUsable)) return resolved
  const text = tryRead(path)
  if (!code.trim() || text === undefined) return { mappings: '', sources: [] }
  if (text.startsWith(code.trimEnd())) return identityMap(code, { path, text })
  // Vue maps nothing of a component whose only code is in its macros.
  if (sourceOnly && moduleId.endsWith('.vue')) return { mappings: '', sources: [{ path, text }] }
  return sourceOnly && isPlainScript(path) ? identityMap(code, { path, text: code }) : { mappings: '', sources: [] }
}

/** Returns the text on disk of a module's file, if the module's source map names that file and no other. */
export function ownTextOf({ moduleId, code, map }: CompileInput, { sources }: SourceMap): string | undefined {
  const path = withoutQuery(moduleId)
  const text = map && code && sources.length === 1 && sources[0]!.path === path ? tryRead(path) : undefined
  return text && plainText(text)
}

function identityMap(code: string, source: Source): SourceMap {
  return { mappings: identityMappings(code), sources: [source] }
}

/** Mappings from a text to itself. Vite makes up the same ones when no plugin gives a map. */
export const identityMappings = (text: string): string =>
  new MagicString(text).generateMap({ hires: 'boundary' }).mappings

/** Whether a plugin left the file as it was, but gave a map for its first line only. The other lines would be lost. */
function isCrudeCopy({ mappings }: SourceMap, code: string, path: string): boolean {
  return /^[^;]+;*$/.test(mappings) && code.trim().includes('\n') && tryRead(path) === code
}
