import { plural } from '../../platform/support/text'
import type { Original } from '../../syntax/parsing/original'
import type { MutantEdit } from '../mutants/mutant'

const MAX_LINES = 6
const MAX_WIDTH = 160
/** How much of a long line is shown before the place where it changes. */
const LEAD = 60

/** Shows an edit as the lines that it changes, without their common indent. */
export function diffOf({ text, lines }: Original, { start, end, replacement }: MutantEdit): string[] {
  const [from, to] = [lines.offsetAt(lines.lineAt(start), 0), lines.endOf(lines.lineAt(end - 1))]
  const linesOf = (code: string): string[] => code.replace(/\n$/, '').split('\n')
  const removed = linesOf(text.slice(from, to))
  const added = linesOf(text.slice(from, start) + replacement + text.slice(end, to)).filter(
    line => !/^\s*;+\s*$/.test(line),
  )
  while (added.length && removed[0] === added[0]) [removed, added].forEach(side => side.shift())
  while (added.length && removed.at(-1) === added.at(-1)) [removed, added].forEach(side => side.pop())

  const indent = Math.min(...[...removed, ...added].filter(line => line.trim()).map(line => line.search(/\S/)))
  const isLong = (removed[0]?.length ?? 0) - indent > MAX_WIDTH
  const change = isLong ? removed[0]!.split('').findIndex((character, at) => character !== added[0]?.[at]) : 0
  const cut = (line: string, index: number): string => {
    const skipped = index ? 0 : Math.max(change - indent - LEAD, 0)
    const rest = [...line.slice(indent + skipped).replace(/^[\uDC00-\uDFFF]/, '')]
    return `${skipped ? '…' : ''}${rest.slice(0, MAX_WIDTH).join('')}${rest.length > MAX_WIDTH ? '…' : ''}`
  }
  function side(sign: string, all: string[]): string[] {
    const shown = (all.length > MAX_LINES ? all.slice(0, MAX_LINES - 1) : all).map(cut)
    const more = shown.length < all.length ? [`… ${plural(all.length - shown.length, 'more line')}`] : []
    return [...shown, ...more].map(line => `${sign} ${line}`.trimEnd())
  }
  return [...side('-', removed), ...side('+', added)]
}
