// c8, Jest's V8 provider and Vitest 3's write V8's counts in Istanbul's format: a "statement" for each line,
// and a "branch" for each range of characters that has a count of its own.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { toPosition } from '../../record/model/istanbul-data'
import { rangesByLine } from '../../syntax/hints/v8-hints'
import { contains, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import type { Region } from '../../syntax/regions/region'

type Counted = Span & { hits: number }

export function isByLines({ statementMap, fnMap, branchMap }: FileCoverageData): boolean {
  const statements = Object.entries(statementMap)
  const isWholeLine = ([id, { start, end }]: [string, Range]): boolean =>
    start.line === +id + 1 && end.line === start.line && start.column === 0
  return (
    statements.length > 0 &&
    statements.every(isWholeLine) &&
    Object.values(branchMap).every(({ type }) => type === 'branch') &&
    Object.values(fnMap).every(({ decl, loc }) => toPosition(decl.start) === toPosition(loc.start))
  )
}

/** Tells, from V8's data, how often the code at each offset of a source ran. */
export class V8Ranges {
  private readonly ranges: Counted[]
  /**
   * V8 reports a hidden function that initialises the fields of each class that was constructed. Its range may also
   * cover other members.
   */
  private readonly initializers: Counted[]
  private readonly lineHits: Record<string, number>
  /**
   * Code that has not run although the range around it has a count: functions that V8 does not list, and lines that a
   * hint marks as run.
   */
  private readonly unrun: Span[]

  constructor(
    { fnMap, branchMap, s, f, b }: FileCoverageData,
    private readonly original: Original,
    regions: Region[],
  ) {
    const offsetOf = (range: Range, side: 'start' | 'end'): number => original.lines.offsetOf(toPosition(range[side]))
    const counted = (range: Range, hits: number): Counted => ({
      start: offsetOf(range, 'start'),
      end: offsetOf(range, 'end'),
      hits,
    })
    this.lineHits = s
    const functions = Object.entries(fnMap).map(([id, { name, loc }]) => ({ name, ...counted(loc, f[id]!) }))
    const blocks = Object.entries(branchMap).map(([id, { loc }]) => counted(loc, b[id]![0] ?? 0))
    const implied = functions.filter(({ name }) => /^<\w+_initializer>$/.test(name))
    const isImplied = (range: Span): boolean =>
      implied.some(({ start, end }) => start === range.start && end === range.end)
    this.initializers = implied.filter(({ name }) => name.includes('instance'))
    this.ranges = [...functions, ...blocks].filter(range => !isImplied(range))
    this.ranges.sort((one, other) => one.start - other.start || other.end - one.end || other.hits - one.hits)

    const uncalled = regions.flatMap(region =>
      region.kind === 'function' && !this.callsOf(region) ? [{ start: region.start + 1, end: region.end }] : [],
    )
    const { lines } = original
    const hinted = rangesByLine(original).map(({ start, end }) => ({
      start: lines.offsetAt(start, 0),
      end: lines.endOf(end),
    }))
    this.unrun = [...uncalled, ...hinted]
  }

  hitsAt(offset: number): number {
    const lineHits = this.lineHits[this.original.lines.lineAt(offset) - 1]
    if (lineHits === 0 || this.unrun.some(span => contains(span, offset))) return 0
    return this.ranges.findLast(range => contains(range, offset))?.hits ?? lineHits ?? 0
  }

  /**
   * Returns the count just before an offset. A statement whose value is a function needs this, since the range that
   * starts at the value counts its calls.
   */
  hitsBefore(offset: number): number {
    const before = this.original.text.slice(0, offset).trimEnd().length - 1
    return this.hitsAt(Math.max(before, 0))
  }

  /** How often the fields of an instance got their values. */
  constructionsAt(offset: number): number {
    return this.initializers.findLast(range => contains(range, offset))?.hits ?? 0
  }

  /** Whether the innermost range at a place lies within a span. */
  hasOwnRange(offset: number, { start }: Span): boolean {
    return this.ranges.some(range => contains(range, offset) && range.start > start)
  }

  callsOf({ start, end, bodyStart, isGenerator }: Region & { kind: 'function' }): number {
    const { text, lines } = this.original
    // After a BOM, every offset in c8's data is one too small.
    const earliest = /\s/.test(text[start - 1] ?? '') ? start - 1 : start
    const isOwn = (range: Counted): boolean =>
      earliest <= range.start && range.start <= bodyStart && bodyStart < range.end
    const own = this.ranges.find(range => isOwn(range) && lines.lineAt(range.end - 1) <= lines.lineAt(end - 1))
    // V8 counts a generator's body when it is created. Only a count further in shows that it was started.
    const isStarted =
      !isGenerator || this.ranges.some(range => range.hits && bodyStart < range.start && range.start < end)
    return (isStarted && own?.hits) || 0
  }
}
