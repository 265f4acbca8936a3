import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import convert from 'convert-source-map'
import type { RawSourceMap } from './source-map'

/**
 * Returns a file's code without the comment that names its source map, and that map. If the map is broken, the comment
 * stays.
 */
export function detachSourceMap(code: string, file: string): { code: string; map?: RawSourceMap } {
  if (!code.includes('sourceMappingURL')) return { code }
  try {
    const readMap = (name: string): string => readFileSync(resolve(dirname(file), name), 'utf8')
    const map = (convert.fromSource(code) ?? convert.fromMapFileSource(code, readMap))?.toObject() as
      RawSourceMap | undefined
    return map
      ? { code: code.replace(convert.mapFileCommentRegex, comment => comment.replace(/./g, ' ')), map }
      : { code }
  } catch {
    return { code }
  }
}
