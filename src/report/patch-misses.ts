import type { Patch, PatchFile } from '../patch/measure'
import type { Span } from '../syntax/node'
import { REASON_WORDS } from '../verdict/gaps'
import type { MissedPart } from '../verdict/what-ran'
import { shorten, toRanges } from './format'

/** Changed lines that no test ran, or one line of which a part or a branch did not. */
export interface Miss extends Span {
  file: PatchFile
  kind: 'lines' | 'part' | 'branch'
  /** On a line that partly ran. */
  parts: MissedPart[]
}

/** Whole lines first, then parts of lines, then branches that have no code of their own, such as a missing `else`. */
export function missesOf({ files }: Patch): Miss[] {
  const misses = files.flatMap((file): Miss[] => {
    const partly = new Set(file.partlyRunLines.map(({ line }) => line))
    const named = new Set([...file.uncoveredLines, ...partly])
    const whole = toRanges(file.uncoveredLines.filter(line => !partly.has(line)))
    const branches = toRanges(file.uncoveredBranchLines.filter(line => !named.has(line)))
    return [
      ...whole.map(range => ({ ...range, file, kind: 'lines' as const, parts: [] })),
      ...file.partlyRunLines.map(({ line, parts }) => ({ start: line, end: line, file, kind: 'part' as const, parts })),
      ...branches.map(range => ({ ...range, file, kind: 'branch' as const, parts: [] })),
    ]
  })
  return (['lines', 'part', 'branch'] as const).flatMap(kind => misses.filter(miss => miss.kind === kind))
}

/** What a miss is, unless it is plainly whole lines. */
export function labelOf({ file, kind, start, parts }: Miss): string | undefined {
  if (kind === 'part') return `partly: ${[...new Set(parts.map(({ reason }) => REASON_WORDS[reason]))].join(', ')}`
  if (kind === 'branch') return 'branch'
  return file.unmeasuredLines.includes(start) ? REASON_WORDS.unmeasured : undefined
}

/** The code that did not run, or its first line. */
export function excerptOf({ file, start, parts }: Miss): string {
  const line = file.source[start - 1] ?? ''
  const text = parts.length ? parts.map(({ column, endColumn }) => line.slice(column, endColumn)).join(' … ') : line
  return shorten(text)
}
