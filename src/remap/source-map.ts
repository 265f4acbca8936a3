import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { slash, tryRead, withoutQuery } from '../support/files'

export interface RawSourceMap {
  mappings: string
  sources?: (string | null)[]
  sourcesContent?: (string | null)[]
  sourceRoot?: string
}

export interface Source {
  path: string
  /** As the compiler saw it, so possibly with a BOM. */
  text: string | undefined
}

/** An input source map whose sources are absolute paths. */
export interface SourceMap {
  mappings: string
  sources: Source[]
}

export function resolveSourceMap(map: RawSourceMap, generatedFile: string): SourceMap {
  const sources = (map.sources ?? []).map((source, index) => {
    const path = slash(sourcePath(withoutQuery(source ?? ''), map.sourceRoot ?? '', generatedFile))
    return { path, text: map.sourcesContent?.[index] || tryRead(path) }
  })
  return { mappings: map.mappings, sources }
}

function sourcePath(source: string, sourceRoot: string, generatedFile: string): string {
  if (source.startsWith('file://')) return fileURLToPath(source)
  const root = sourceRoot.startsWith('file://') ? fileURLToPath(sourceRoot) : sourceRoot
  const path = resolve(dirname(generatedFile), root, source)
  // Sources are URLs by the specification and plain paths in most tools.
  if (!source.includes('%') || existsSync(path)) return path
  const decoded = resolve(
    dirname(generatedFile),
    root,
    source.replace(/(%[\da-f]{2})+/gi, escaped => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString()),
  )
  return existsSync(decoded) ? decoded : path
}
