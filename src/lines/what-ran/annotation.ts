// A source with its outcomes, as `show` and the explorer display it. It is plain JSON.
import type { FileResult } from '../../record/model/file-result'
import type { IgnoreRules } from '../../record/model/rules'
import type { Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { columnOf, lineOf, type ColumnSpan } from '../../syntax/parsing/position'
import { missesOf, type MissReason } from './misses'
import { evidenceOf, judgeFile, type FileOutcomes } from './what-ran'

export type LineState = 'covered' | 'partly' | 'missed' | 'ignored'

export interface AnnotatedLine {
  /** Absent where the line does not count. */
  state?: LineState
  /** Absent where no item starts. */
  hits?: number
  missed: ColumnSpan[]
  ignored: ColumnSpan[]
  /** The descriptions of the misses that start on the line. */
  descriptions: string[]
  /** The keys of the items that show that the line ran. Their tests are the line's tests. */
  evidence: string[]
}

/** Something that never ran. Lines count from 1 and columns from 0. */
export interface LocatedMiss {
  line: number
  column: number
  endLine: number
  endColumn: number
  reason: MissReason
  description: string
}

export interface Annotation {
  /** By line from 0. */
  lines: AnnotatedLine[]
  misses: LocatedMiss[]
}

export function annotate(result: FileResult, original: Original, rules: IgnoreRules): Annotation {
  const { lines: table } = original
  const file = judgeFile(result, original, rules)
  function rangeOf({ start, end }: Span): Omit<LocatedMiss, 'reason' | 'description'> {
    const [from, to] = [table.positionAt(start), table.positionAt(end)]
    return { line: lineOf(from), column: columnOf(from), endLine: lineOf(to), endColumn: columnOf(to) }
  }
  const missesInOffsets = missesOf(file.code)
  const misses = missesInOffsets.map((miss): LocatedMiss => ({
    ...rangeOf(miss),
    reason: miss.reason,
    description: miss.description,
  }))

  const lines = Array.from({ length: table.count }, (_, index): AnnotatedLine => {
    const line = index + 1
    const ignored = file.code.ignoredColumnsIn({ start: table.offsetAt(line, 0), end: table.endOf(line) })
    const evidence = evidenceOf(file, line).map(({ key }) => key)
    return { state: stateOf(file, line), hits: hitsOf(file, line), missed: [], ignored, descriptions: [], evidence }
  })

  for (const { line, reason, description } of misses) {
    const first = lines[line - 1]!
    if (!first.descriptions.includes(description)) first.descriptions.push(description)
    if (first.state !== 'missed' && reason !== 'generated') first.state = 'partly'
  }
  for (const { line, column, endLine, endColumn } of missesInOffsets.flatMap(({ pieces }) => pieces.map(rangeOf))) {
    for (let at = line; at <= endLine; at++) {
      const start = at === line ? column : 0
      const end = at === endLine ? endColumn : table.endOf(at) - table.offsetAt(at, 0)
      if (end > start) lines[at - 1]!.missed.push({ start, end })
    }
  }
  for (const { missed } of lines) missed.sort((a, b) => a.start - b.start)
  return { lines, misses }
}

function stateOf({ lines, headers, ignoredLines, itemsByLine }: FileOutcomes, line: number): LineState | undefined {
  const outcome = lines.get(line)
  if (outcome && !outcome.isCovered && !outcome.isPartly) return 'missed'
  if (outcome?.isPartly || itemsByLine.get(line)?.some(({ kind, hits }) => kind === 'arm' && !hits)) return 'partly'
  if (outcome || headers.has(line)) return 'covered'
  return ignoredLines.has(line) ? 'ignored' : undefined
}

/**
 * Returns the hits to show beside a line: those of its statements, as in lcov, or else those of the function or arm
 * that starts there.
 */
function hitsOf({ lines, itemsByLine }: FileOutcomes, line: number): number | undefined {
  const items = itemsByLine.get(line)
  if (!items) return undefined
  const statements = items.filter(({ kind }) => kind === 'statement')
  if (statements.length && !lines.get(line)!.isCovered) return 0
  return (statements.length ? statements : items).reduce((most, { hits }) => Math.max(most, hits), 0)
}
