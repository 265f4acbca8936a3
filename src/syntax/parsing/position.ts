/** A 1-based line and 0-based column in one number, so that positions compare with `<` and store flat. */
export type Position = number

/** A piece of a text, in positions. */
export interface PositionSpan {
  start: Position
  end: Position
}

/** A piece of one line. Columns count from 0, and `end` is the column after its last character. */
export interface ColumnSpan {
  start: number
  end: number
}

/** Whole lines, counted from 1. `end` is the last of them. */
export interface LineRange {
  start: number
  end: number
}

const COLUMNS = 2 ** 26
/** The column of an end that runs to the end of its line. Istanbul writes it as `Infinity`. */
export const END_OF_LINE = COLUMNS - 1

export const position = (line: number, column: number): Position => line * COLUMNS + Math.min(column, END_OF_LINE)
export const lineOf = (at: Position): number => Math.floor(at / COLUMNS)
export const columnOf = (at: Position): number => at - lineOf(at) * COLUMNS

/** Tools disagree on what ends a line. */
export const LINE_BREAKS = {
  /** Editors, git and reports. */
  editor: /\r\n?|\n/g,
  /** Parsers and compilers. */
  language: /\r\n?|[\n\u2028\u2029]/g,
  /** Text splicers, such as magic-string. */
  lineFeed: /\n/g,
}

/** The index of the last value that is at most `target`, or -1. */
export function lastAtMost(sorted: ArrayLike<number>, target: number): number {
  let low = -1
  let high = sorted.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (sorted[middle]! <= target) low = middle
    else high = middle - 1
  }
  return low
}

/** Converts between offsets and positions in one text. */
export class LineTable {
  private readonly starts = [0]
  private readonly length: number

  constructor(text: string, lineBreak: RegExp = LINE_BREAKS.editor) {
    this.length = text.length
    // Unlike `matchAll`, this makes no object for each line.
    while (lineBreak.test(text)) this.starts.push(lineBreak.lastIndex)
  }

  get count(): number {
    return this.starts.length
  }

  positionAt(offset: number): Position {
    const index = lastAtMost(this.starts, offset)
    return position(index + 1, offset - this.starts[index]!)
  }

  lineAt(offset: number): number {
    return lastAtMost(this.starts, offset) + 1
  }

  /** Where the next line starts, or the text ends. */
  endOf(line: number): number {
    return this.starts[line] ?? this.length
  }

  /** Returns the offset of a position. One that the text does not have gives the end of its line, or of the text. */
  offsetOf(at: Position): number {
    const line = Math.max(lineOf(at), 1)
    if (line > this.count) return this.length
    return Math.min(this.offsetAt(line, columnOf(at)), line < this.count ? this.endOf(line) - 1 : this.length)
  }

  /** Returns the offset of a line and column, or NaN for a line that the text does not have. */
  offsetAt(line: number, column: number): number {
    return this.starts[line - 1]! + column
  }
}

/** Unlike `offsetOf`, it keeps a position that lies past its line's end, and is NaN for a missing line. */
export const offsetIn = (lines: LineTable, at: Position): number => lines.offsetAt(lineOf(at), columnOf(at))
