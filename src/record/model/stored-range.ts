// An app's page runs this too, so it imports nothing.
import type { Range } from 'istanbul-lib-coverage'

/** Start line and column, and end line and column. -1 is the line's end; a missing `else` is all zeros. */
export type StoredRange = [number, number, number, number]

export function toStoredRange({ start, end }: Range): StoredRange {
  return start.line ? [start.line, start.column, end.line, Number.isFinite(end.column) ? end.column : -1] : [0, 0, 0, 0]
}

export function toRange([line, column, endLine, endColumn]: StoredRange): Range {
  if (!line) return { start: {}, end: {} } as Range
  return { start: { line, column }, end: { line: endLine, column: endColumn < 0 ? Infinity : endColumn } }
}
