import { tryRead, withoutQuery } from '../../platform/support/files'
import { sourcePath } from './source-path'

export interface RawSourceMap {
  mappings: string
  sources?: (string | null)[]
  sourcesContent?: (string | null)[]
  sourceRoot?: string
}

export interface Source {
  /** An absolute path, or an empty string for a source without a name. */
  path: string
  /** The source's text as the compiler saw it, so it may have a BOM. */
  text: string | undefined
}

/** An input source map whose sources are absolute paths. */
export interface SourceMap {
  mappings: string
  sources: Source[]
}

export function resolveSourceMap(map: RawSourceMap, generatedFile: string): SourceMap {
  const sources = (map.sources ?? []).map((source, index) => {
    if (!source) return { path: '', text: undefined }
    const path = sourcePath(generatedFile, map.sourceRoot ?? '', withoutQuery(source))
    return { path, text: map.sourcesContent?.[index] || tryRead(path) }
  })
  return { mappings: map.mappings, sources }
}

export function mapOf(id: string, source: string, mappings: string): object {
  return { version: 3, names: [], sources: [withoutQuery(id)], sourcesContent: [source], mappings }
}
