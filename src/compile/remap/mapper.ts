import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping'
import { withoutBom } from '../../platform/support/files'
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
} from '../../syntax/parsing/position'
import type { SourceMap } from './source-map'

/** A span of positions in one of a map's sources. */
export interface Mapped extends PositionSpan {
  source: number
}

const NO_SOURCE = -1

/**
 * Maps spans of generated code to their original places, with the same results as istanbul-lib-source-maps. That
 * library works on whole coverage objects, and does not tell which item became which.
 */
export class Mapper {
  /** The generated position of each segment of the map, in order. The next two arrays have the same indexes. */
  readonly generated: Float64Array
  private readonly sources: Int32Array
  /** The original position of each segment, or 0 for a segment without a source. */
  readonly originals: Float64Array
  /** For each source, the original positions that have a mapping, in order. */
  private readonly mappedPositions: Float64Array[]

  constructor(
    map: SourceMap,
    /** What ends a line in the generated code, as the map's author counted lines. */
    lineBreak: RegExp,
    /**
     * Whether an end on an unmapped line, as in a template literal, may use a mapping from an earlier line. Upstream
     * does that from Vitest 4 on.
     */
    private readonly searchesEarlierLines: boolean,
  ) {
    const converters = map.sources.map(({ path, text }) => (path ? editorPositions(text, lineBreak) : undefined))
    const lines = decodedMappings(new TraceMap({ version: 3, names: [], sources: [], mappings: map.mappings }))
    const most = lines.reduce((count, segments) => count + segments.length, 0)
    const [generated, sources, originals] = [new Float64Array(most), new Int32Array(most), new Float64Array(most)]
    let size = 0
    for (let line = 0; line < lines.length; line++) {
      for (const segment of lines[line]!) {
        const convert = segment.length > 1 && segment[2]! >= 0 && segment[3]! >= 0 && converters[segment[1]!]
        const original = convert ? convert(segment[2]! + 1, segment[3]!) : 0
        if (original === undefined) continue
        generated[size] = position(line + 1, segment[0])
        sources[size] = convert ? segment[1]! : NO_SOURCE
        originals[size++] = original
      }
    }
    this.generated = generated.subarray(0, size)
    this.sources = sources.subarray(0, size)
    this.originals = originals.subarray(0, size)
    this.mappedPositions = sortedBySource(this.originals, this.sources, map.sources.length)
  }

  map(start: Position, end: Position): Mapped | undefined {
    const first = this.segmentFor(start)
    if (first < 0) return undefined
    let last = this.segmentFor(end - 1)
    for (let line = lineOf(end); last < 0 && this.searchesEarlierLines && line > 0; line--)
      last = this.segmentFor(position(line, END_OF_LINE))
    const source = this.sources[first]!
    if (last < 0 || this.sources[last] !== source) return undefined

    // A segment says only where a token starts. The token is taken to end where the next mapping on its original line
    // starts.
    const token = this.originals[last]!
    const mappedPositions = this.mappedPositions[source]!
    const next = mappedPositions[lastAtMost(mappedPositions, token) + 1]
    const lineEnd = position(lineOf(token), END_OF_LINE)
    return { source, start: this.originals[first]!, end: next !== undefined && next < lineEnd ? next : lineEnd }
  }

  /** Maps a span by the segments that start inside it, from the first to the last. */
  mapInside(start: Position, end: Position): Mapped | undefined {
    const { generated, sources } = this
    let [first, last] = [lastAtMost(generated, start - 1) + 1, lastAtMost(generated, end - 1)]
    while (first <= last && sources[first] === NO_SOURCE) first++
    while (first <= last && sources[last] === NO_SOURCE) last--
    return first <= last ? this.map(generated[first]!, generated[last]! + 1) : undefined
  }

  /** The position in one source of the first segment that starts inside a span. */
  firstIn(start: Position, end: Position, source: number): Position | undefined {
    const first = lastAtMost(this.generated, start - 1) + 1
    return this.generated[first]! < end && this.sources[first] === source ? this.originals[first] : undefined
  }

  /** The positions in one source of all segments that start inside a span. */
  allIn(start: Position, end: Position, source: number): Float64Array {
    const [first, last] = [lastAtMost(this.generated, start - 1) + 1, lastAtMost(this.generated, end - 1)]
    return this.originals.subarray(first, last + 1).filter((_, index) => this.sources[first + index] === source)
  }

  /** Maps a position by the last segment before it, on any line. */
  mapBefore(start: Position): Mapped | undefined {
    const before = this.generated[lastAtMost(this.generated, start)]
    return before === undefined ? undefined : this.map(before, before + 1)
  }

  /**
   * Whether a segment starts inside a span. Code without one was written by a compiler, and only borrows the place of
   * its neighbour.
   */
  hasSegmentIn(start: Position, end: Position): boolean {
    return this.generated[lastAtMost(this.generated, end - 1)]! >= start
  }

  /**
   * Returns the index of the segment at or before a position on its line, or else of the one after it. Returns -1 when
   * neither has a source.
   */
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

function sortedBySource(originals: Float64Array, sources: Int32Array, sourceCount: number): Float64Array[] {
  const sizes = new Int32Array(sourceCount)
  for (let index = 0; index < sources.length; index++) if (sources[index] !== NO_SOURCE) sizes[sources[index]!]!++
  const lists = Array.from(sizes, size => new Float64Array(size))
  for (let index = sources.length - 1; index >= 0; index--) {
    const source = sources[index]!
    if (source !== NO_SOURCE) lists[source]![--sizes[source]!] = originals[index]!
  }
  return lists.map(list => list.sort())
}

type Converter = (line: number, column: number) => Position | undefined

/**
 * Returns a function that converts a map's positions to those that an editor shows, where a BOM takes no column and
 * only CR and LF end lines.
 */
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

/**
 * Works out what the map's author took to end a line. Code that still has a bare CR, or is its own source, was not
 * printed by a compiler, and its map counts only line feeds.
 */
export function lineBreakOf(code: string, map: SourceMap): RegExp {
  return /\r(?!\n)/.test(code) || map.sources[0]?.text === code ? LINE_BREAKS.lineFeed : LINE_BREAKS.language
}
