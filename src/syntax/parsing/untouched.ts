// The long stretches of a file that an edit leaves as they were. Comparing two trees can skip all that is inside one.
import type { Hunk } from '../../platform/git/line-diff'
import type { Span } from './node'
import { lastAtMost, LINE_BREAKS, LineTable } from './position'

/** A diff may pair a few lines of different functions by chance, but hardly this many. */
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
  function inText(text: string, side: keyof Hunk): Untouched {
    const lines = new LineTable(text, LINE_BREAKS.lineFeed)
    const count = lines.count - Number(text.endsWith('\n'))
    const stretches = [...hunks, undefined].flatMap((next, index) => {
      const [first, beyond] = [hunks[index - 1]?.[side].end ?? 1, next?.[side].start ?? count + 1]
      return beyond - first < MIN_LINES ? [] : { start: lines.offsetAt(first, 0), end: lines.endOf(beyond - 1) }
    })
    return new Untouched(stretches, text)
  }
  return [inText(before, 'removed'), inText(after, 'added')]
}
