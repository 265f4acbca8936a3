import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import { armKey, functionKey, toPosition } from '../../record/model/istanbul-data'
import type { Node, Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'

/**
 * A statement, function or branch arm with its hits. Its span is in offsets of the source, and for a function it is the
 * body. The span is first where the source map put it, and pairing then moves it to the code that the item counts.
 */
export interface CountedItem extends Span {
  kind: 'statement' | 'function' | 'arm'
  /** Names the item within its file. */
  key: string
  hits: number
  /** The offset at which the item is listed: a function at its name, and a missing `else` at its `if`. */
  head: number
  /** The item is known to count code that the author wrote. Without this, a compiler may have added it. */
  isPaired?: boolean
  /** This package added the item, on code for which Istanbul has no statement. */
  isAdded?: boolean
  /** The item is the sum of several counters, each of which also has an unreported item of its own. */
  isSum?: boolean
}

export interface CountedArm extends CountedItem {
  isMissingElse: boolean
}

export interface CountedBranch {
  type: string
  start: number
  /** The branch's node in the source, once it is paired. */
  node?: Node
  arms: CountedArm[]
}

/** Each list is in the order of the compiled code. */
export interface CountedItems {
  statements: CountedItem[]
  functions: CountedItem[]
  branches: CountedBranch[]
}

/** Reads Istanbul data into items with offsets. A statement without a source location starts at -1. */
export function countedItemsOf(data: FileCoverageData, { text, lines }: Original, keyPrefix = ''): CountedItems {
  const { path, statementMap, fnMap, branchMap, s, f, b } = data
  function offsetOf(location: Location): number {
    if (!location.line) return -1
    // For an expression of several lines, Vue's source map stays on the first line and lets the column run on past its
    // end.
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

/**
 * Returns the arms whose span is the code that they count. The arms of an `if` or of a short circuit have other spans.
 */
export function armsInPlace({ type, arms }: CountedBranch): CountedItem[] {
  return type === 'if' || isShortCircuitType(type) ? [] : arms
}
