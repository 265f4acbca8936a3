// Reads the ignore hints of Vitest's V8 provider. Their meaning depends on which converter that provider uses.
import type { Comment } from '../parsing/node'
import type { Original } from '../parsing/original'
import type { LineRange } from '../parsing/position'
import type { Exclusions } from './exclusions'

/**
 * How hints are read. With `lines`, a hint leaves out lines. With `nodes`, it leaves out a syntax node, as Istanbul's
 * hints do. `nodes-and-counts` is `nodes`, except that `next 3` also leaves out three lines.
 */
export type V8Dialect = 'lines' | 'nodes' | 'nodes-and-counts'

const V8_NODE_HINT = /^[\s*]*(?:[cv]8|node:coverage)\s+ignore\s+(next|if|else|file)(?!\w)/
export const V8_RANGE_HINT = /(?:[cv]8|node:coverage)\s+ignore\s+(start|stop)(?!\w)/
const COUNT_HINT = /(?:[cv]8|node:coverage)\s+ignore\s+next\s+(\d+)(?!\w)/
const LINE_HINT =
  /^ (?:(?:[cv]8|node:coverage) ignore next(?: (\d+))?|[cv]8 ignore (start|stop)|node:coverage (disable|enable))/

export const mayHaveV8Hints = (text: string): boolean =>
  /(\/\/|\/\*|<!--)[\s*]*([cv]8\s+ignore|node:coverage)\s/.test(text)

/**
 * Returns the kind of a hint that applies to a node. In the `lines` dialect only a `next` without a count does, and
 * only before a function declaration, which it leaves out whole.
 */
export function v8NodeHint({ value }: Comment, dialect: V8Dialect): string | undefined {
  const hint = V8_NODE_HINT.exec(value)?.[1]
  return dialect !== 'lines' || (hint === 'next' && !COUNT_HINT.test(value)) ? hint : undefined
}

/**
 * Adds the lines that V8 hints leave out. In the node dialects, `start` and `stop` are read with Istanbul's own hints
 * instead.
 */
export function addV8Lines(source: Original, dialect: V8Dialect, { lineRanges }: Exclusions): void {
  if (dialect === 'lines') return void lineRanges.push(...rangesByLine(source))
  for (const { value, start } of dialect === 'nodes-and-counts' ? source.comments : []) {
    const count = COUNT_HINT.exec(value)?.[1]
    const line = source.lines.lineAt(start)
    if (count) lineRanges.push({ start: line, end: line + Number(count) })
  }
}

/**
 * Reads hints in the `lines` dialect, where only block comments count. A `next` hint that has its line to itself also
 * leaves out the lines after it.
 */
export function rangesByLine({ text, lines, comments }: Original): LineRange[] {
  const ranges: LineRange[] = []
  let open: LineRange | undefined
  for (const comment of comments) {
    const hint = text.startsWith('/*', comment.start) && LINE_HINT.exec(comment.value)
    if (!hint) continue
    const [, count = '1', mode, nodeMode] = hint
    const line = lines.lineAt(comment.start)
    const isAlone = !/\w/.test(text.slice(lines.offsetAt(line, 0), comment.start))
    if (mode === 'start' || nodeMode === 'disable') {
      if (!open) ranges.push((open = { start: line, end: Infinity }))
    } else if (mode || nodeMode) {
      if (open) open.end = line
      open = undefined
    } else {
      ranges.push({ start: line, end: line + (isAlone ? Number(count) : 0) })
    }
  }
  return ranges
}
