import { pathToFileURL } from 'node:url'
import {
  decodedMappings,
  encodedMappings,
  presortedDecodedMap,
  TraceMap,
  traceSegment,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping'
import convert from 'convert-source-map'
import type { RawSourceMap, Source } from './source-map'

const traceMapOf = (mappings: string): TraceMap => new TraceMap({ version: 3, names: [], sources: [], mappings })

/**
 * Returns an inline source map from the code with counters to the original sources, so that stack traces show the right
 * places.
 */
export function composedMapComment(counterMappings: string, inner: RawSourceMap, sources: Source[]): string {
  const innerMap = traceMapOf(inner.mappings)
  const lines = decodedMappings(traceMapOf(counterMappings)).map(segments =>
    segments.flatMap(([column, , line, innerColumn]): SourceMapSegment[] => {
      const traced = line === undefined ? null : traceSegment(innerMap, line, innerColumn!)
      return traced ? [[column, ...traced.slice(1)] as SourceMapSegment] : []
    }),
  )
  const mappings = encodedMappings(presortedDecodedMap({ version: 3, names: [], sources: [], mappings: lines }))
  const map = {
    ...inner,
    sourceRoot: undefined,
    sources: sources.map(({ path }) => path && pathToFileURL(path).href),
    mappings,
  }
  return `\n${convert.fromObject(map).toComment()}`
}
