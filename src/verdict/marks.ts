import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import { armKey, functionKey, toPosition } from '../model/istanbul-data'
import { embeddedIn } from '../syntax/embedded'
import type { Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { isShortCircuitType } from '../syntax/short-circuits'
import { alignMarks } from './align-marks'

/** A statement, function or branch arm with its hits, in offsets of the source. A function's span is its body. */
export interface Mark extends Span {
  kind: 'statement' | 'function' | 'arm'
  /** Names the item within its file. */
  key: string
  hits: number
  /** Where the item is said to be: a function at its name, and a missing `else` at its `if`. */
  head: number
  /** Its place is too vague to show that the code there ran. */
  isRough?: boolean
}

export interface BranchMarks {
  type: string
  /** In the compiled code. */
  order: number
  start: number
  arms: (Mark & { isMissingElse: boolean })[]
}

export interface Marks {
  statements: Mark[]
  functions: Mark[]
  branches: BranchMarks[]
}

export function marksOf(data: FileCoverageData, { text, lines, root }: Original): Marks {
  const { path, statementMap, fnMap, branchMap, s, f, b } = data
  function offsetOf(location: Location): number {
    // Vue counts the columns of an expression on from its first line.
    const runsOn = path.endsWith('.vue') && Number.isFinite(location.column) && location.line <= lines.count
    return runsOn
      ? Math.min(lines.offsetAt(location.line, location.column), text.length)
      : lines.offsetOf(toPosition(location))
  }
  const spanOf = ({ start, end }: Range): Span => ({ start: offsetOf(start), end: offsetOf(end) })

  const statements = Object.entries(statementMap).map(([id, range]): Mark => {
    const span = spanOf(range)
    return { kind: 'statement', key: id, hits: s[id]!, head: span.start, ...span }
  })
  const functions = Object.entries(fnMap).map(([id, { decl, loc }]): Mark => ({
    kind: 'function',
    key: functionKey(id),
    hits: f[id]!,
    head: offsetOf(decl.start),
    ...spanOf(loc),
  }))
  const branches = Object.entries(branchMap).map(([id, { type, loc, locations }]): BranchMarks => {
    const arms = b[id]!.map((hits, index) => {
      const isMissingElse = !locations[index]?.start.line
      const span = spanOf(isMissingElse ? loc : locations[index]!)
      return { kind: 'arm' as const, key: armKey(id, index), hits, head: span.start, ...span, isMissingElse }
    })
    return { type, order: Number(id), start: offsetOf(loc.start), arms }
  })
  const marks = { statements, functions, branches }
  if (root?.type === 'Component') alignMarks(marks, embeddedIn(root))
  return marks
}

/** The arms that count the code where they stand. Those of an `if` or a short circuit may not. */
export function armsInPlace({ type, arms }: BranchMarks): Mark[] {
  return type === 'if' || isShortCircuitType(type) ? [] : arms
}
