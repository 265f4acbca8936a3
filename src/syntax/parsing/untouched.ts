// The long stretches of a file that an edit leaves as they were. Comparing two trees can skip all that is inside one.
import type { Hunk } from '../../platform/git/line-diff'
import { groupBy } from '../../platform/support/collections'
import type { Span } from './node'
import { lastAtMost, LINE_BREAKS, LineTable } from './position'

/** Shorter stretches save too little. */
const MIN_LINES = 30

/** In characters: what a heap of 2 GB can hold as two parsed texts, and as two trees outside those stretches. */
const MAX_TEXT = 6_000_000
const MAX_TOUCHED = 1_000_000

/** The stretches in one of the two texts. Both texts have the same ones, in the same order. */
export class Untouched {
  private readonly starts: number[]
  readonly isTooLarge: boolean

  constructor(
    private readonly stretches: Span[],
    text: string,
  ) {
    this.starts = stretches.map(({ start }) => start)
    const touched = stretches.reduce((rest, { start, end }) => rest - (end - start), text.length)
    this.isTooLarge = text.length > MAX_TEXT || touched > MAX_TOUCHED
  }

  /** For a span inside a stretch, a key that is the same in both texts. */
  readonly keyOf = ({ start, end }: Span): string | undefined => {
    const index = lastAtMost(this.starts, start)
    const stretch = this.stretches[index]
    return stretch && end <= stretch.end ? `${index} ${start - stretch.start} ${end - start}` : undefined
  }
}

export function untouchedBy(hunks: Hunk[], before: string, after: string): [before: Untouched, after: Untouched] {
  const [old, current] = [new Lines(before), new Lines(after)]
  const [oldStretches, stretches]: [Span[], Span[]] = [[], []]
  for (let index = 0; index <= hunks.length; index++) {
    const [previous, beyond] = [hunks[index - 1], hunks[index]?.added.start ?? current.count + 1]
    const shift = previous ? previous.removed.end - previous.added.end : 0
    let first = previous?.added.end ?? 1
    // A diff may pair the equal bodies of two functions. Only from a line that each text has once is it surely right.
    while (first < beyond && !(current.isUnique(first) && old.isUnique(first + shift))) first++
    if (beyond - first < MIN_LINES) continue
    oldStretches.push(old.spanOf(first + shift, beyond - 1 + shift))
    stretches.push(current.spanOf(first, beyond - 1))
  }
  return [new Untouched(oldStretches, before), new Untouched(stretches, after)]
}

class Lines {
  readonly count: number
  private readonly table: LineTable
  private readonly codes: string[]
  private readonly alike: Map<string, string[]>

  constructor(text: string) {
    this.table = new LineTable(text, LINE_BREAKS.lineFeed)
    this.count = this.table.count - Number(text.endsWith('\n'))
    this.codes = text.split('\n').map(line => line.trim())
    this.alike = groupBy(this.codes, code => code)
  }

  isUnique(line: number): boolean {
    return this.alike.get(this.codes[line - 1]!)?.length === 1
  }

  spanOf(first: number, last: number): Span {
    return { start: this.table.offsetAt(first, 0), end: this.table.endOf(last) }
  }
}
