import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { plural } from '../../platform/support/text'
import { LINE_BREAKS } from '../../syntax/parsing/position'
import { isByLines } from './v8-ranges'

/** Describes a position in the data that the source does not have. Returns undefined if all of them fit. */
export function misfit(data: FileCoverageData, source: string): string | undefined {
  // Parsers also end lines at U+2028 and U+2029, and editors do not. In a source that has those, only the number of
  // lines can be compared.
  const isAmbiguous = /[\u2028\u2029]/.test(source)
  const lines = source.split(LINE_BREAKS.language)
  const lineCount = lines.length - Number(!lines.at(-1))

  function problemIn({ start, end }: Range): string | undefined {
    // An end may be the very end of the file, after its last line break.
    const beyond = start.line > lineCount ? start.line : end.line > lines.length && end.line
    if (beyond) return `line ${beyond}, but the file has ${plural(lineCount, 'line')}`
    // Only starts are checked, with a tolerance of a few columns. Tools disagree too much on where items end.
    const isPastLineEnd = !isAmbiguous && start.column > (lines[start.line - 1]?.length ?? Infinity) + 2
    return isPastLineEnd ? `code at ${start.line}:${start.column + 1}, where the file has none` : undefined
  }

  const statements = Object.values(data.statementMap)
  const ranges = [
    ...statements,
    ...Object.values(data.fnMap).flatMap(({ decl, loc }) => [decl, loc]),
    ...Object.values(data.branchMap).flatMap(({ loc, locations }) => [loc, ...locations]),
  ]
  const problem = ranges.map(problemIn).find(Boolean)
  if (problem || isAmbiguous) return problem
  if (isByLines(data)) return misfitOfLines(statements, lines)

  // A source map may put a few generated statements on blank lines. Many of them mean that the source has changed.
  const astray = statements.filter(({ start }) => /^\s*(\/\/.*)?$/.test(lines[start.line - 1] ?? '.'))
  return astray.length * 5 > statements.length
    ? `a statement on line ${astray[0]!.start.line}, which holds no code`
    : undefined
}

/** V8's data records the length of each line, so comparing those reveals most edits. */
function misfitOfLines(statements: Range[], lines: string[]): string | undefined {
  const differs = ({ end }: Range): boolean => {
    const text = lines[end.line - 1]!
    // Two differences are allowed: the first line may have had a BOM, and an Istanbul statement that starts a line may
    // end before the line does.
    const extra = end.column - text.length
    return (
      Number.isFinite(end.column) &&
      extra !== 0 &&
      !(end.line === 1 && extra === 1) &&
      !isStatementEnd(text, end.column)
    )
  }
  const line = statements.find(differs)?.start.line
  return line ? `another text on line ${line}` : undefined
}

const isStatementEnd = (text: string, column: number): boolean =>
  column > 0 && column < text.length && /^[\s;]*(\/[/*].*)?$/.test(text.slice(column))

/** Describes a declared function that the data puts on a line without its name. Positions in compiled code do that. */
export function misplacedFunction({ fnMap }: FileCoverageData, source: string): string | undefined {
  const declared = new Set(source.match(/(?<=^(export )?(default )?(async )?function\*? )[\w$]+/gm))
  const lines = source.split(LINE_BREAKS.language)
  const misplaced = Object.values(fnMap).find(
    ({ name, decl }) => declared.has(name) && !lines[decl.start.line - 1]?.includes(name),
  )
  return misplaced && `the function ${misplaced.name} on line ${misplaced.decl.start.line}`
}
