import type { Check, CheckStatus } from '../../record/model/check'
import { percentOf, type Ratio } from '../../record/model/ratio'
import type { LineRange } from '../../syntax/parsing/position'

export const formatRatio = (ratio: Ratio): string =>
  ratio.total ? `${percentOf(ratio)}% (${ratio.covered}/${ratio.total})` : 'none'

export const partialRemark = (reason: string): string =>
  `The data is partial, as ${reason}. Other tests may run what is missed here.`

export const STATUS_SIGNS: Record<CheckStatus, string> = { 'failed': '✗', 'not judged': '?', 'passed': '✓' }

export const headingOf = ({ title, status }: Check): string => `${title}: ${status}.`

/** Joins sorted line numbers into inclusive ranges. */
export function toRanges(lines: number[]): LineRange[] {
  const ranges: LineRange[] = []
  for (const line of lines) {
    const last = ranges.at(-1)
    if (last && line <= last.end + 1) last.end = line
    else ranges.push({ start: line, end: line })
  }
  return ranges
}

export const formatRange = ({ start, end }: LineRange): string => (start === end ? `${start}` : `${start}-${end}`)
