import type { Check, CheckStatus } from '../model/check'
import { percentOf, type Ratio } from '../model/ratio'
import type { LineRange } from '../syntax/position'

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

const MAX_EXCERPT = 80

function shorten(code: string): string {
  const characters = [...code.trim().slice(0, 4 * MAX_EXCERPT)]
  return characters.slice(0, MAX_EXCERPT).join('') + (characters.length > MAX_EXCERPT ? '…' : '')
}

/** How many characters are shown before the column of interest, when a line is too long to show whole. */
const MAX_LEAD = 25

/** A line, or enough of it around a column to recognise it. */
export function excerptAt(line: string, column: number): string {
  const indent = line.length - line.trimStart().length
  if (line.trim().length <= MAX_EXCERPT || column - indent <= MAX_LEAD) return shorten(line)
  const lead = line.slice(column - MAX_LEAD, column).replace(/^\S*/, '')
  return `…${shorten(lead + line.slice(column))}`
}
