import type { Range } from 'istanbul-lib-coverage'
import { withoutBom } from '../support/files'
import { codeLines } from '../syntax/code-lines'
import { constructsOf } from '../syntax/constructs'
import { readHints } from '../syntax/hints'
import { parseOriginal, type Original } from '../syntax/original'
import type { Parser } from '../syntax/parser'
import { lineOf } from '../syntax/position'
import { toSpan } from './istanbul-data'

/**
 * For each line that counts, the ids of the statements that decide it: those that start on it, or else the
 * innermost one that it continues. Blank, comment-only, type-only and ignored lines do not count.
 */
export function statementsByLine(
  path: string,
  text: string,
  statementMap: Record<string, Range>,
  parse: Parser,
): Map<number, string[]> {
  const original = parseOriginal(path, withoutBom(text), parse)
  const statements = Object.entries(statementMap).map(([id, range]) => ({ id, ...toSpan(range) }))
  const trueEnds = trueEndLines(
    original,
    statements.map(({ start }) => start),
  )
  const byLine = new Map<number, string[]>()
  const continued: string[] = []

  statements
    .map((statement, index) => ({ ...statement, endLine: trueEnds[index] ?? lineOf(statement.end) }))
    .sort((a, b) => a.start - b.start || b.endLine - a.endLine)
    .forEach(({ id, start, endLine }) => {
      const line = lineOf(start)
      byLine.set(line, [...(byLine.get(line) ?? []), id])
      // Inner statements come later, and take the lines over.
      for (let next = line + 1; next <= Math.min(endLine, original.lines.count); next++) continued[next] = id
    })

  const hints = readHints(original)
  for (const [line, offset] of codeLines(original)) {
    const id = continued[line]
    if (id !== undefined && !byLine.has(line) && !hints.covers(original.lines.positionAt(offset)))
      byLine.set(line, [id])
  }
  return byLine
}

/** A source map ends a statement at its last mapped token, which for a template literal is the first line. */
function trueEndLines({ root, lines }: Original, starts: number[]): (number | undefined)[] {
  if (!root) return []
  const byLine = new Map<number, { start: number; end: number }[]>()
  for (const span of constructsOf(root).statements) {
    const line = lines.lineAt(span.start)
    byLine.set(line, [
      ...(byLine.get(line) ?? []),
      { start: lines.positionAt(span.start), end: lines.positionAt(span.end) },
    ])
  }
  return starts.map(start => {
    const innermost = byLine.get(lineOf(start))?.findLast(span => span.start <= start && start < span.end)
    return innermost && lineOf(innermost.end)
  })
}
