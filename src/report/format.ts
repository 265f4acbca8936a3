import { percentOf, type Ratio } from '../model/ratio'
import type { Span } from '../syntax/node'

export const formatRatio = (ratio: Ratio): string =>
  ratio.total ? `${percentOf(ratio)}% (${ratio.covered}/${ratio.total})` : 'none'

export const partialRemark = (reason: string): string =>
  `The data is partial, as ${reason}. Other tests may run what is missed here.`

/** Joins sorted line numbers into inclusive ranges. */
export function toRanges(lines: number[]): Span[] {
  const ranges: Span[] = []
  for (const line of lines) {
    const last = ranges.at(-1)
    if (last && line <= last.end + 1) last.end = line
    else ranges.push({ start: line, end: line })
  }
  return ranges
}

export const formatRange = ({ start, end }: Span): string => (start === end ? `${start}` : `${start}-${end}`)

const MAX_EXCERPT = 70

export function shorten(code: string): string {
  const characters = [...code.trim().slice(0, 4 * MAX_EXCERPT)]
  return characters.slice(0, MAX_EXCERPT).join('') + (characters.length > MAX_EXCERPT ? '…' : '')
}
