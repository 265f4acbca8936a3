import { missesOf } from '../../lines/what-ran/misses'
import type { FileOutcomes } from '../../lines/what-ran/what-ran'
import { columnOf, lastAtMost, type LineRange } from '../../syntax/parsing/position'

/** A miss that touches changed lines, as the patch gate lists it. */
export interface ChangedMiss {
  /**
   * The changed lines that the miss lies on. An unchanged line ends a range. A changed line that does not count, such
   * as a comment, does not.
   */
  ranges: LineRange[]
  /** The column where the miss starts on its first line. */
  column: number
  description: string
  /** The miss is on one line, and that line counts as covered because other code on it ran. */
  isPartly: boolean
}

/**
 * Lists the misses on changed lines. `missedLines` are the changed lines with code that did not run, and `branchLines`
 * those that start an arm that did not.
 */
export function changedMisses(
  file: FileOutcomes,
  changed: number[],
  missedLines: number[],
  branchLines: number[],
): ChangedMiss[] {
  const named = [...new Set([...missedLines, ...branchLines])].sort((a, b) => a - b)
  if (!named.length) return []
  const { lines } = file.code.original
  const withMissedArm = new Set(branchLines)
  return missesOf(file.code).flatMap(({ start, end, reason, description, armHeads }): ChangedMiss[] => {
    const [first, last] = [lines.lineAt(start), lines.lineAt(Math.max(start, end - 1))]
    const inside = named.slice(lastAtMost(named, first - 1) + 1, lastAtMost(named, last) + 1)
    const heads = armHeads.map(head => lines.lineAt(head)).filter(line => withMissedArm.has(line))
    const own = inside.length ? inside : heads
    if (!own.length || reason === 'generated') return []
    const column = own[0] === first ? columnOf(lines.positionAt(start)) : 0
    const isPartly = own.length === 1 && (end === start || !inside.length || !!file.lines.get(own[0]!)?.isCovered)
    return [{ ranges: rangesOf(own, changed), column, description, isPartly }]
  })
}

function rangesOf(lines: number[], changed: number[]): LineRange[] {
  const ranges: LineRange[] = []
  for (const line of lines) {
    const last = ranges.at(-1)
    const isSameHunk = last && lastAtMost(changed, line) - lastAtMost(changed, last.end) === line - last.end
    if (isSameHunk) last.end = line
    else ranges.push({ start: line, end: line })
  }
  return ranges
}
