// The hints of Vitest's V8 provider, which each of its converters reads in its own way.
import type { Comment } from '../syntax/node'
import type { Original } from '../syntax/original'
import type { LineRange } from '../syntax/position'
import type { Exclusions } from './exclusions'

/**
 * With `lines`, a hint speaks of lines. With `nodes` it means what Istanbul's does, and `nodes-and-counts` also
 * takes `next 3` to leave out three lines.
 */
export type V8Dialect = 'lines' | 'nodes' | 'nodes-and-counts'

const V8_NODE_HINT = /^[\s*]*(?:[cv]8|node:coverage)\s+ignore\s+(next|if|else|file)(?!\w)/
export const V8_RANGE_HINT = /(?:[cv]8|node:coverage)\s+ignore\s+(start|stop)(?!\w)/
const COUNT_HINT = /(?:[cv]8|node:coverage)\s+ignore\s+next\s+(\d+)(?!\w)/
const LINE_HINT =
  /^ (?:(?:[cv]8|node:coverage) ignore next(?: (\d+))?|[cv]8 ignore (start|stop)|node:coverage (disable|enable))/

export const mayHaveV8Hints = (text: string): boolean =>
  /(\/\/|\/\*|<!--)[\s*]*([cv]8\s+ignore|node:coverage)\s/.test(text)

/** By line, only a bare `next` can speak of a node: a function declaration, which is left out whole. */
export function v8NodeHint({ value }: Comment, dialect: V8Dialect): string | undefined {
  const hint = V8_NODE_HINT.exec(value)?.[1]
  return dialect !== 'lines' || (hint === 'next' && !COUNT_HINT.test(value)) ? hint : undefined
}

/** Adds the lines that hints leave out, but for the ranges that the node dialects share with Istanbul. */
export function addV8Lines(source: Original, dialect: V8Dialect, { lineRanges }: Exclusions): void {
  if (dialect === 'lines') return void lineRanges.push(...rangesByLine(source))
  for (const { value, start } of dialect === 'nodes-and-counts' ? source.comments : []) {
    const count = COUNT_HINT.exec(value)?.[1]
    const line = source.lines.lineAt(start)
    if (count) lineRanges.push({ start: line, end: line + Number(count) })
  }
}

/** Only block comments count. `next` takes in later lines when no word stands before it on its own. */
function rangesByLine({ text, lines, comments }: Original): LineRange[] {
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
