import { child, type Span } from '../../syntax/parsing/node'
import { lastAtMost } from '../../syntax/parsing/position'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'
import type { Region } from '../../syntax/regions/region'
import type { CountedArm, CountedBranch, CountedItem } from '../pairing/counted-items'
import type { CodeOutcomes, JudgedSpan } from './code-outcomes'
import { MissDetails } from './miss-details'
import type { Reason } from './region-outcomes'

/**
 * `else` and `stop` are arms that have no code: a missing `else`, and the stopping of a short circuit.
 * `generated` is an item that a compiler added, which counts in the totals and not in the figures of a change.
 */
export type MissReason = Reason | 'else' | 'stop' | 'generated'

/** Code that never ran, in offsets. A miss is empty where the missed item has no code of its own. */
export interface Miss extends Span {
  /**
   * The parts of the miss. Code that ran can stand between them, such as the computed name of a method or the `v-if` of
   * an element.
   */
  pieces: Span[]
  reason: MissReason
  /** The miss in words, with the name of the function or the text of the condition. */
  description: string
  /**
   * The offsets at which the missed arms are listed. Istanbul starts the first arm of an `if` at the `if` itself, which
   * is outside the miss.
   */
  armHeads: number[]
}

const REASON_WORDS: Record<MissReason, string> = {
  file: 'file never loaded',
  function: 'function never called',
  branch: 'branch never taken',
  statement: 'statement never ran',
  unmeasured: 'not known to have run',
  else: 'missing else never taken',
  stop: 'short circuit never stopped',
  generated: 'code that the compiler added never ran',
}

function newMiss({ start, end }: Span, reason: MissReason, detail?: string, armHeads: number[] = []): Miss {
  return {
    start,
    end,
    pieces: [{ start, end }],
    reason,
    description: REASON_WORDS[reason] + (detail ? `: ${detail}` : ''),
    armHeads,
  }
}

/**
 * Lists all that did not run, in order, and each thing once. Every item without a hit is inside a miss, or is a miss of
 * its own.
 */
export function missesOf(code: CodeOutcomes): Miss[] {
  const details = new MissDetails(code.original)
  const judgedSpans = code.judgedSpansIn({ start: 0, end: code.original.text.length })
  const misses = missesOfCode(judgedSpans, details)
  const pieces = misses.flatMap(({ pieces }) => pieces).sort((a, b) => a.start - b.start)
  const starts = pieces.map(({ start }) => start)
  const explained = new Set(judgedSpans.flatMap(({ outcome }) => (outcome.reason ? outcome.evidence : [])))
  // An item that is not paired may start before the code that it counts, so its end is tested.
  const touchesMiss = ({ head, end, isPaired }: CountedItem): boolean =>
    (pieces[lastAtMost(starts, isPaired ? head : Math.max(head, end - 1))]?.end ?? -1) > head
  const isUnexplained = (item: CountedItem): boolean => !item.hits && !explained.has(item) && !touchesMiss(item)

  const { statements, functions, branches } = code.counted
  const bare = [
    ...[...statements, ...functions].filter(isUnexplained).map(item => missOfItem(item, code, details)),
    ...branches.flatMap(branch => branch.arms.filter(isUnexplained).map(arm => missOfArm(arm, branch, code, details))),
    ...code.generated.filter(isUnexplained).map(({ head }) => newMiss(at(head), 'generated')),
  ]
  const distinct = new Map(bare.map(found => [`${found.start} ${found.reason}`, found]))
  return [...misses, ...distinct.values()].sort((a, b) => a.start - b.start || a.end - b.end)
}

const at = (offset: number): Span => ({ start: offset, end: offset })

/**
 * Groups the spans that did not run into misses. Code nested in a function or arm that never ran is one miss with it,
 * and so are statements in a row.
 */
function missesOfCode(judgedSpans: JudgedSpan[], details: MissDetails): Miss[] {
  const misses: Miss[] = []
  const byCause = new Map<Region, Miss>()
  let latest: Miss | undefined
  judgedSpans.forEach((judged, index) => {
    const { reason, cause, evidence } = judged.outcome
    if (!reason) return
    const before = judgedSpans[index - 1]?.outcome
    const isPlainStatement = reason === 'statement' && before?.reason === reason && cause?.kind === before.cause?.kind
    if (before === judged.outcome || isPlainStatement || continuesChain(before?.cause, cause)) {
      latest!.end = latest!.pieces.at(-1)!.end = judged.end
    } else if (cause && byCause.has(cause)) {
      latest = byCause.get(cause)!
      latest.end = judged.end
      latest.pieces.push({ start: judged.start, end: judged.end })
    } else {
      const armHeads = evidence.flatMap(({ kind, head }) => (kind === 'arm' ? [head] : []))
      misses.push(
        (latest = newMiss(
          judged,
          reason,
          cause && reason !== 'unmeasured' ? details.ofRegion(cause) : undefined,
          armHeads,
        )),
      )
      if (cause) byCause.set(cause, latest)
    }
  })
  return misses
}

/** In `a && b && c`, `c` cannot run unless `b` does. */
function continuesChain(earlier: Region | undefined, later: Region | undefined): boolean {
  if (earlier?.kind !== 'arm' || later?.kind !== 'arm') return false
  return later.branch.left === earlier.branch && later.branch.operator === earlier.branch.operator
}

function missOfItem({ kind, head, isPaired }: CountedItem, code: CodeOutcomes, details: MissDetails): Miss {
  if (kind !== 'function') return newMiss(at(head), 'statement')
  return newMiss(at(head), 'function', isPaired ? details.ofRegion(code.ownerAt(head)) : undefined)
}

function missOfArm(
  arm: CountedArm,
  { type, start, arms, node }: CountedBranch,
  code: CodeOutcomes,
  details: MissDetails,
): Miss {
  const place = at(arm.head)
  const condition = node ? (type === 'if' ? child(node, 'test') : undefined) : code.markupConditionAt(start)
  if (arm.isMissingElse)
    return newMiss(place, 'else', condition ? details.ofCondition(condition, 1) : 'the condition was never false')
  if (isShortCircuitType(type) && arm === arms[0])
    return newMiss(place, 'stop', node && details.ofShortCircuit(node, 'stopped'))
  if (node && isShortCircuitType(type)) return newMiss(place, 'branch', details.ofShortCircuit(node, 'went on'))
  const side = node ? Number(arm.head !== node.start) : arms.indexOf(arm)
  return newMiss(place, 'branch', condition && details.ofCondition(condition, side))
}
