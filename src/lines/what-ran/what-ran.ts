import { groupBy } from '../../platform/support/collections'
import { withoutBom } from '../../platform/support/files'
import type { FileResult } from '../../record/model/file-result'
import type { IgnoreRules } from '../../record/model/rules'
import type { Span } from '../../syntax/parsing/node'
import { parseOriginal, type Original } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import type { LineRange } from '../../syntax/parsing/position'
import { allOf, type CountedItem } from '../pairing/counted-items'
import { CodeOutcomes, type JudgedSpan } from './code-outcomes'
import type { Reason } from './region-outcomes'

/** A part of one line that did not run. Columns count from 0. */
export interface MissOnLine {
  column: number
  endColumn: number
  reason: Reason
}

export interface LineOutcome {
  isCovered: boolean
  /** Some of its code ran, and some did not. */
  isPartly: boolean
  /** The parts that did not run. A covered line can have some too. */
  missed: MissOnLine[]
  /** The items that show that the line ran. Their tests are the line's tests. */
  evidence: CountedItem[]
  /** The items that the line holds or is a part of. Arms count only where they start. */
  items: CountedItem[]
  /** For the bare header or closing brace of a function declaration, the lines of that function. */
  declarationLines?: LineRange
}

export interface FileOutcomes {
  /** The lines that count. Blank, comment-only, type-only and ignored lines do not. */
  lines: Map<number, LineOutcome>
  /** The items that start on each line. A line can have some and yet not count. */
  itemsByLine: Map<number, CountedItem[]>
  /** Lines all of whose code the user has left out. */
  ignoredLines: Set<number>
  /**
   * For each line that holds a part of a called function's header, the items that count those calls. Such a line need
   * not be in `lines`.
   */
  headers: Map<number, CountedItem[]>
  code: CodeOutcomes
}

export interface ReadingOptions extends IgnoreRules {
  parse: Parser
}

export function whatRan(result: FileResult, text: string, reading: ReadingOptions): FileOutcomes {
  return judgeFile(result, parseOriginal(result.data.path, withoutBom(text), reading.parse), reading)
}

/**
 * What ran on each line of a file. A line that starts statements is covered if one of them ran, as in lcov.
 * Any other is covered if all of its code ran, which the innermost statement, function or arm decides.
 */
export function judgeFile(result: FileResult, original: Original, rules: IgnoreRules): FileOutcomes {
  const code = new CodeOutcomes(result, original, rules)
  const itemsByLine = groupBy(allOf(code.counted), ({ head }) => original.lines.lineAt(head))

  const file: FileOutcomes = {
    lines: new Map(),
    itemsByLine,
    ignoredLines: new Set(),
    headers: new Map(),
    code,
  }
  for (let line = 1; line <= original.lines.count; line++) {
    const span = { start: original.lines.offsetAt(line, 0), end: original.lines.endOf(line) }
    const judgedSpans = code.judgedSpansIn(span)
    const calls = judgedSpans.filter(isCalledHeader).flatMap(({ outcome }) => outcome.evidence)
    if (calls.length) file.headers.set(line, calls)
    const outcome = judgeLine(code, span, judgedSpans, itemsByLine.get(line) ?? [])
    if (outcome) file.lines.set(line, outcome)
    else if (code.isIgnoredIn(span)) file.ignoredLines.add(line)
  }
  return file
}

/** The items whose tests ran a line, or called the function that it declares. */
export function evidenceOf({ lines, headers }: FileOutcomes, line: number): CountedItem[] {
  return [...(lines.get(line)?.evidence ?? []), ...(headers.get(line) ?? [])]
}

function isCalledHeader({ start, region, outcome }: JudgedSpan): boolean {
  return region.kind === 'function' && start < region.bodyStart && !outcome.reason
}

function judgeLine(
  code: CodeOutcomes,
  line: Span,
  judgedSpans: JudgedSpan[],
  starting: CountedItem[],
): LineOutcome | undefined {
  const statements = starting.filter(({ kind }) => kind === 'statement')
  if (!statements.length && !judgedSpans.some(({ outcome }) => outcome.isCounted)) return undefined

  const missed = missesOnLine(judgedSpans, line.start)
  const ran = statements.filter(item => item.hits > 0 && !code.outcomeAt(item).reason)
  const isCovered = statements.length ? ran.length > 0 : !missed.length
  if (isCovered && !missed.length) missed.push(...generatedMisses(starting, line))
  const deciding = statements.length ? ran : judgedSpans.flatMap(({ outcome }) => outcome.evidence)
  const continued = judgedSpans.flatMap(({ region }) => code.itemsAround(region))
  // When a statement starts on this line, the statement around it is not counted for the line too, unless it never ran.
  const touched = continued.filter(({ kind, hits }) => kind === 'function' || !statements.length || !hits)
  const declarationLines = starting.some(({ kind }) => kind !== 'function')
    ? undefined
    : code.linesOfBareDeclaration(judgedSpans)
  const isPartly = missed.length > 0 && (isCovered || judgedSpans.some(({ outcome }) => !outcome.reason))
  return {
    isCovered,
    isPartly,
    missed,
    evidence: isCovered ? deciding : [],
    items: [...starting, ...touched],
    declarationLines,
  }
}

function missesOnLine(judgedSpans: JudgedSpan[], lineStart: number): MissOnLine[] {
  const parts: MissOnLine[] = []
  judgedSpans.forEach(({ start, end, outcome: { reason } }, index) => {
    if (!reason) return
    if (judgedSpans[index - 1]?.outcome.reason === reason) parts.at(-1)!.endColumn = end - lineStart
    else parts.push({ column: start - lineStart, endColumn: end - lineStart, reason })
  })
  return parts
}

/**
 * Returns a miss for a statement or function that a compiler added to a line, and that never ran. It lowers the
 * figures, so it has to be named.
 */
function generatedMisses(starting: CountedItem[], line: Span): MissOnLine[] {
  const { kind, head, end } = starting.find(item => item.kind !== 'arm' && !item.hits) ?? {}
  if (head === undefined) return []
  const endColumn = Math.min(Math.max(end!, head + 1), line.end) - line.start
  return [{ column: head - line.start, endColumn, reason: kind === 'function' ? 'function' : 'statement' }]
}
