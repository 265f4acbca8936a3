import type { FileResult } from '../model/outcome'
import type { Rules } from '../model/rules'
import { allOf, type CountedItem } from '../pairing/counted-items'
import { groupBy } from '../support/collections'
import { withoutBom } from '../support/files'
import type { Span } from '../syntax/node'
import { parseOriginal, type Original } from '../syntax/original'
import type { Parser } from '../syntax/parser'
import { CodeVerdicts, type Stretch } from './code-verdicts'
import type { Reason } from './region-verdicts'

/** A stretch of one line that did not run. Columns count from 0. */
export interface MissOnLine {
  column: number
  endColumn: number
  reason: Reason
}

export interface LineVerdict {
  isCovered: boolean
  /** Some of its code ran, and some did not. */
  isPartly: boolean
  /** A covered line can have these too. */
  missed: MissOnLine[]
  /** The items whose tests ran the line. */
  witnesses: CountedItem[]
  /** The items that the line holds or is a part of. Arms count only where they start. */
  items: CountedItem[]
  /** For the bare header or closing brace of a function declaration, the lines of that function. */
  frames?: Span
}

export interface FileVerdicts {
  /** The lines that count. Blank, comment-only, type-only and ignored lines do not. */
  lines: Map<number, LineVerdict>
  /** The items that start on each line. A line can have some and yet not count. */
  itemsByLine: Map<number, CountedItem[]>
  /** Lines all of whose code the user has left out. */
  ignoredLines: Set<number>
  /** For each line with a part of a function's header, the items that show its calls. The line need not count. */
  headers: Map<number, CountedItem[]>
  code: CodeVerdicts
}

export interface Reading extends Rules {
  parse: Parser
}

export function whatRan(result: FileResult, text: string, reading: Reading): FileVerdicts {
  return judgeFile(result, parseOriginal(result.data.path, withoutBom(text), reading.parse), reading)
}

/**
 * What ran on each line of a file. A line that starts statements is covered if one of them ran, as in lcov.
 * Any other is covered if all of its code ran, which the innermost statement, function or arm decides.
 */
export function judgeFile(result: FileResult, original: Original, rules: Rules): FileVerdicts {
  const code = new CodeVerdicts(result, original, rules)
  const itemsByLine = groupBy(allOf(code.counted), ({ head }) => original.lines.lineAt(head))

  const file: FileVerdicts = {
    lines: new Map(),
    itemsByLine,
    ignoredLines: new Set(),
    headers: new Map(),
    code,
  }
  for (let line = 1; line <= original.lines.count; line++) {
    const span = { start: original.lines.offsetAt(line, 0), end: original.lines.endOf(line) }
    const stretches = code.stretchesIn(span)
    const calls = stretches.filter(isCalledHeader).flatMap(({ verdict }) => verdict.witnesses)
    if (calls.length) file.headers.set(line, calls)
    const verdict = judgeLine(code, span, stretches, itemsByLine.get(line) ?? [])
    if (verdict) file.lines.set(line, verdict)
    else if (code.isIgnoredIn(span)) file.ignoredLines.add(line)
  }
  return file
}

/** The items whose tests ran a line, or called the function that it declares. */
export function witnessesOf({ lines, headers }: FileVerdicts, line: number): CountedItem[] {
  return [...(lines.get(line)?.witnesses ?? []), ...(headers.get(line) ?? [])]
}

function isCalledHeader({ start, region, verdict }: Stretch): boolean {
  return region.kind === 'function' && start < region.bodyStart && !verdict.reason
}

function judgeLine(
  code: CodeVerdicts,
  line: Span,
  stretches: Stretch[],
  starting: CountedItem[],
): LineVerdict | undefined {
  const statements = starting.filter(({ kind }) => kind === 'statement')
  if (!statements.length && !stretches.some(({ verdict }) => verdict.isCounted)) return undefined

  const missed = missesOnLine(stretches, line.start)
  const ran = statements.filter(item => item.hits > 0 && !code.verdictAt(item).reason)
  const isCovered = statements.length ? ran.length > 0 : !missed.length
  if (isCovered && !missed.length) missed.push(...generatedMisses(starting, line))
  const deciding = statements.length ? ran : stretches.flatMap(({ verdict }) => verdict.witnesses)
  const continued = stretches.flatMap(({ region }) => code.itemsAround(region))
  // The statement around one that starts here says nothing about this line, unless it never ran.
  const touched = continued.filter(({ kind, hits }) => kind === 'function' || !statements.length || !hits)
  const frames = starting.some(({ kind }) => kind !== 'function') ? undefined : code.declarationFramedBy(stretches)
  const isPartly = missed.length > 0 && (isCovered || stretches.some(({ verdict }) => !verdict.reason))
  return { isCovered, isPartly, missed, witnesses: isCovered ? deciding : [], items: [...starting, ...touched], frames }
}

function missesOnLine(stretches: Stretch[], lineStart: number): MissOnLine[] {
  const parts: MissOnLine[] = []
  stretches.forEach(({ start, end, verdict: { reason } }, index) => {
    if (!reason) return
    if (stretches[index - 1]?.verdict.reason === reason) parts.at(-1)!.endColumn = end - lineStart
    else parts.push({ column: start - lineStart, endColumn: end - lineStart, reason })
  })
  return parts
}

/** What a compiler added to a line that ran in full is counted too, so it has to be named. */
function generatedMisses(starting: CountedItem[], line: Span): MissOnLine[] {
  const { kind, head, end } = starting.find(item => item.kind !== 'arm' && !item.hits) ?? {}
  if (head === undefined) return []
  const endColumn = Math.min(Math.max(end!, head + 1), line.end) - line.start
  return [{ column: head - line.start, endColumn, reason: kind === 'function' ? 'function' : 'statement' }]
}
