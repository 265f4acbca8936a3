import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import { armKey, functionKey, toPosition } from '../model/istanbul-data'
import type { Node, Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { isShortCircuitType } from '../syntax/short-circuits'

/**
 * A statement, function or branch arm with its hits, in offsets of the source. A function's span is its body.
 * It stands where the source map put it, until pairing moves it to the code that it counts.
 */
export interface CountedItem extends Span {
  kind: 'statement' | 'function' | 'arm'
  /** Names the item within its file. */
  key: string
  hits: number
  /** Where the item is said to be: a function at its name, and a missing `else` at its `if`. */
  head: number
  /** It is known to count code of the author's. Without this, a compiler may have added it. */
  isPaired?: boolean
  /** It is a counter of this package's own, on code for which Istanbul has no statement. */
  isAdded?: boolean
  /** It is the sum of several counters, which have items of their own. */
  isSum?: boolean
}

export interface CountedArm extends CountedItem {
  isMissingElse: boolean
}

export interface CountedBranch {
  type: string
  start: number
  /** The author's branch, once it is paired. */
  node?: Node
  arms: CountedArm[]
}

/** Each list is in the order of the compiled code. */
export interface CountedItems {
  statements: CountedItem[]
  functions: CountedItem[]
  branches: CountedBranch[]
}

/** A statement without a place starts at -1. */
export function countedItemsOf(data: FileCoverageData, { text, lines }: Original, keyPrefix = ''): CountedItems {
  const { path, statementMap, fnMap, branchMap, s, f, b } = data
  function offsetOf(location: Location): number {
    if (!location.line) return -1
    // Vue counts the columns of an expression on from its first line.
    const runsOn = path.endsWith('.vue') && Number.isFinite(location.column) && location.line <= lines.count
    return runsOn
      ? Math.min(lines.offsetAt(location.line, location.column), text.length)
      : lines.offsetOf(toPosition(location))
  }
  const spanOf = ({ start, end }: Range): Span => ({ start: offsetOf(start), end: offsetOf(end) })

  const statements = Object.entries(statementMap).map(([id, range]): CountedItem => {
    const span = spanOf(range)
    return { kind: 'statement', key: keyPrefix + id, hits: s[id]!, head: span.start, ...span }
  })
  const functions = Object.entries(fnMap).map(([id, { decl, loc }]): CountedItem => ({
    kind: 'function',
    key: keyPrefix + functionKey(id),
    hits: f[id]!,
    head: offsetOf(decl.start),
    ...spanOf(loc),
  }))
  const branches = Object.entries(branchMap).map(([id, { type, loc, locations }]): CountedBranch => {
    const arms = b[id]!.map((hits, index) => {
      const isMissingElse = !locations[index]?.start.line
      const span = spanOf(isMissingElse ? loc : locations[index]!)
      return {
        kind: 'arm' as const,
        key: keyPrefix + armKey(id, index),
        hits,
        head: span.start,
        ...span,
        isMissingElse,
      }
    })
    return { type, start: offsetOf(loc.start), arms }
  })
  return { statements, functions, branches }
}

export const allOf = ({ statements, functions, branches }: CountedItems): CountedItem[] => [
  ...statements,
  ...functions,
  ...branches.flatMap(({ arms }) => arms),
]

/** Records that an item counts the code in a span. */
export function moveTo(item: CountedItem, { start, end }: Span, head = start): void {
  Object.assign(item, { start, end, head, isPaired: true })
}

/** The arms that count the code where they stand. Those of an `if` or a short circuit may not. */
export function armsInPlace({ type, arms }: CountedBranch): CountedItem[] {
  return type === 'if' || isShortCircuitType(type) ? [] : arms
}
