import { decodedMappings, TraceMap, type SourceMapSegment } from '@jridgewell/trace-mapping'
import { withoutBom } from '../support/files'
import {
  columnOf,
  END_OF_LINE,
  lastAtMost,
  LINE_BREAKS,
  lineOf,
  LineTable,
  position,
  type Position,
  type PositionSpan,
} from '../syntax/position'
import type { SourceMap } from './source-map'

/** A span of positions in one of a map's sources. */
export interface Mapped extends PositionSpan {
  source: number
}

const NO_SOURCE = -1

/**
 * Takes spans of generated code to their original places, with the results of istanbul-lib-source-maps.
 * That library works on whole coverage objects and loses which item became which; this keeps flat arrays.
 */
export class Mapper {
  /** One entry a segment, in generated order. */
  readonly generated: Position[] = []
  private readonly sources: number[] = []
  /** 0 for a segment without a source. */
  readonly originals: Position[] = []
  /** For each source, its mapped positions in order. */
  private readonly marks: Float64Array[]

  constructor(
    map: SourceMap,
    /** What ends a line in the map's coordinates. */
    lineBreak: RegExp,
    /** Vitest 4 and later let an end on an unmapped line, as in a template literal, fall back to earlier lines. */
    private readonly searchesEarlierLines: boolean,
  ) {
    const converters = map.sources.map(({ path, text }) => (path ? editorPositions(text, lineBreak) : undefined))
    const marks = map.sources.map((): number[] => [])
    const lines: readonly SourceMapSegment[][] = decodedMappings(
      new TraceMap({ version: 3, names: [], sources: [], mappings: map.mappings }),
    )
    lines.forEach((segments, line) => {
      for (const segment of segments) {
        const source =
          segment.length > 1 && converters[segment[1]!] && segment[2]! >= 0 && segment[3]! >= 0
            ? segment[1]!
            : NO_SOURCE
        const original = source === NO_SOURCE ? 0 : converters[source]!(segment[2]! + 1, segment[3]!)
        if (original === undefined) continue
        this.generated.push(position(line + 1, segment[0]))
        this.sources.push(source)
        this.originals.push(original)
        marks[source]?.push(original)
      }
    })
    this.marks = marks.map(list => Float64Array.from(list).sort())
  }

  map(start: Position, end: Position): Mapped | undefined {
    const first = this.segmentFor(start)
    if (first < 0) return undefined
    let last = this.segmentFor(end - 1)
    for (let line = lineOf(end); last < 0 && this.searchesEarlierLines && line > 0; line--)
      last = this.segmentFor(position(line, END_OF_LINE))
    const source = this.sources[first]!
    if (last < 0 || this.sources[last] !== source) return undefined

    // A segment says where a token starts. It ends where the next one on its original line starts.
    const token = this.originals[last]!
    const marks = this.marks[source]!
    const next = marks[lastAtMost(marks, token) + 1]
    const lineEnd = position(lineOf(token), END_OF_LINE)
    return { source, start: this.originals[first]!, end: next !== undefined && next < lineEnd ? next : lineEnd }
  }

  /** The place of the segments that start in a span, from the first to the last. */
  mapInside(start: Position, end: Position): Mapped | undefined {
    const { generated, sources } = this
    let [first, last] = [lastAtMost(generated, start - 1) + 1, lastAtMost(generated, end - 1)]
    while (first <= last && sources[first] === NO_SOURCE) first++
    while (first <= last && sources[last] === NO_SOURCE) last--
    return first <= last ? this.map(generated[first]!, generated[last]! + 1) : undefined
  }

  /** The place of the last segment before a position, on any line. */
  mapBefore(start: Position): Mapped | undefined {
    const before = this.generated[lastAtMost(this.generated, start)]
    return before === undefined ? undefined : this.map(before, before + 1)
  }

  /** Code without a segment of its own was written by a compiler, and takes the place of its neighbour. */
  hasSegmentIn(start: Position, end: Position): boolean {
    return this.generated[lastAtMost(this.generated, end - 1)]! >= start
  }

  /** The segment at or before a position on its line, or else the one after it; -1 when neither has a source. */
  private segmentFor(at: Position): number {
    const { generated, sources } = this
    const lineStart = at - columnOf(at)
    const atOrBefore = lastAtMost(generated, at)
    const isExact = generated[atOrBefore] === at
    let before = atOrBefore
    while (isExact && generated[before - 1] === at) before--
    if (before >= 0 && generated[before]! >= lineStart && sources[before] !== NO_SOURCE) return before
    const after = isExact ? atOrBefore : atOrBefore + 1
    return generated[after]! <= lineStart + END_OF_LINE && sources[after] !== NO_SOURCE ? after : -1
  }
}

type Converter = (line: number, column: number) => Position | undefined

/** Converts a map's coordinates to those of the same text saved without a BOM and with plain line feeds. */
function editorPositions(text: string | undefined, lineBreak: RegExp): Converter {
  if (text === undefined || !/^\uFEFF|[\r\u2028\u2029]/.test(text)) return position
  const clean = withoutBom(text)
  const mapLines = new LineTable(text, lineBreak)
  const editorLines = new LineTable(clean)
  return (line, column) => {
    const offset = mapLines.offsetAt(line, column) - (text.length - clean.length)
    if (Number.isNaN(offset)) return position(line, column)
    if (clean[offset] === '\r' && lineBreak === LINE_BREAKS.lineFeed) return undefined
    return editorLines.positionAt(Math.max(offset, 0))
  }
}

/** Code that still has a bare CR, or is its own source, was not printed by a compiler: its map counts line feeds. */
export function lineBreakOf(code: string, map: SourceMap): RegExp {
  return /\r(?!\n)/.test(code) || map.sources[0]?.text === code ? LINE_BREAKS.lineFeed : LINE_BREAKS.language
}
