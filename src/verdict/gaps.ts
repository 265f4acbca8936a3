import type { BranchMarks, Mark } from '../pairing/marks'
import type { Span } from '../syntax/node'
import { lastAtMost } from '../syntax/position'
import { isShortCircuitType } from '../syntax/short-circuits'
import type { Stretch } from './code-verdicts'
import type { Reason } from './region-verdicts'
import type { FileVerdicts } from './what-ran'

/** The last two are arms that have no code: a missing `else`, and the stopping of a short circuit. */
export type GapReason = Reason | 'else' | 'stop'

/** Code that never ran, in offsets. A gap is empty where the missed item has no code of its own. */
export interface Gap extends Span {
  reason: GapReason
}

export const REASON_WORDS: Record<GapReason, string> = {
  file: 'file never loaded',
  function: 'function never called',
  branch: 'branch never taken',
  statement: 'statement never ran',
  unmeasured: 'not known to have run',
  else: 'missing else never taken: the condition was never false',
  stop: 'short circuit never stopped',
}

/** All that did not run, in order. Every item without a hit is in a gap, or is one. */
export function gapsOf({ code, itemsByLine, branches }: FileVerdicts, length: number): Gap[] {
  const gaps = joined(code.stretchesIn({ start: 0, end: length }))
  const starts = gaps.map(({ start }) => start)
  function isUnexplained({ start, end }: Span): boolean {
    const last = gaps[lastAtMost(starts, Math.max(start, end - 1))]
    return !last || last.end <= start
  }
  const items = [...itemsByLine.values()].flat().filter(({ kind, hits }) => kind !== 'arm' && !hits)
  const bare = [...items.map(gapOfItem), ...branches.flatMap(gapsOfArms)].filter(isUnexplained)
  const distinct = new Map(bare.map(({ start, reason }) => [`${start} ${reason}`, { start, end: start, reason }]))
  return [...gaps, ...distinct.values()].sort((a, b) => a.start - b.start || a.end - b.end)
}

/** Nested code shares the verdict of the function or arm that never ran, and statements in a row share a cause. */
function joined(stretches: Stretch[]): Gap[] {
  const gaps: Gap[] = []
  stretches.forEach(({ start, end, verdict }, index) => {
    const { reason } = verdict
    if (!reason) return
    const before = stretches[index - 1]?.verdict
    if (before === verdict || (reason === 'statement' && before?.reason === reason)) gaps.at(-1)!.end = end
    else gaps.push({ start, end, reason })
  })
  return gaps
}

function gapOfItem({ kind, head, end }: Mark): Gap {
  return { start: head, end, reason: kind === 'function' ? 'function' : 'statement' }
}

function gapsOfArms({ type, arms }: BranchMarks): Gap[] {
  return arms.flatMap(({ hits, start, end, isMissingElse }, index): Gap[] => {
    if (hits) return []
    if (isMissingElse) return [{ start, end: start, reason: 'else' }]
    if (isShortCircuitType(type) && index === 0) return [{ start, end: start, reason: 'stop' }]
    // Istanbul gives the first arm of an `if` the whole statement.
    const second = type === 'if' && index === 0 ? arms[1] : undefined
    return [{ start, end: second && !second.isMissingElse ? second.start : end, reason: 'branch' }]
  })
}
