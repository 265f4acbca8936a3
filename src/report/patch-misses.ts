import type { Reason } from '../model/region-verdicts'
import type { MissedPart } from '../model/what-ran'
import type { Patch, PatchFile } from '../patch/measure'
import type { Span } from '../syntax/node'
import { toRanges } from './format'

/** Changed lines that no test ran, or one line of which a part or a branch did not. */
export interface Miss extends Span {
  file: PatchFile
  kind: 'lines' | 'part' | 'branch'
  /** On a line that partly ran. */
  parts: MissedPart[]
}

const REASONS: Record<Reason, string> = {
  file: 'file never loaded',
  function: 'function never called',
  branch: 'branch never taken',
  statement: 'statement never ran',
  unmeasured: 'not known to have run',
}
const MAX_EXCERPT = 70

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
  if (kind === 'part') return `partly: ${[...new Set(parts.map(({ reason }) => REASONS[reason]))].join(', ')}`
  if (kind === 'branch') return 'branch'
  return file.unmeasuredLines.includes(start) ? REASONS.unmeasured : undefined
}

/** The code that did not run, or its first line. */
export function excerptOf({ file, start, parts }: Miss): string {
  const line = file.source[start - 1] ?? ''
  const text = parts.length ? parts.map(({ column, endColumn }) => line.slice(column, endColumn)).join(' … ') : line
  const characters = [...text.trim().slice(0, 4 * MAX_EXCERPT)]
  return characters.slice(0, MAX_EXCERPT).join('') + (characters.length > MAX_EXCERPT ? '…' : '')
}
