import { diffArrays } from 'diff'
import { addedLines, linesIn, type DiffLines, type FileDiff } from '../../platform/git/line-diff'
import { getOrCreate } from '../../platform/support/collections'
import { parseOriginal } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import { tokensOf } from '../../syntax/parsing/tokens'
import { untouchedBy, type Untouched } from '../../syntax/parsing/untouched'
import type { PatchOptions } from './options'

/** A token, and the lines that it stands on. */
interface Placed {
  text: string
  lines: DiffLines
}

interface TokenChange {
  added: Placed[]
  removed: Placed[]
  /** The tokens on either side of those that were removed. */
  beside: Placed[]
}

/** The time of a diff grows with the square of the number of edits. Beyond this many, every line counts as changed. */
const MAX_EDITS = 3000

/** With `isTooLarge`, formatting could not be told from other changes, and every added line is listed. */
export function changedLinesOf(
  path: string,
  diff: FileDiff,
  { ignoreFormatting }: Pick<PatchOptions, 'ignoreFormatting'>,
  parse: Parser,
): { lines: number[]; isTooLarge: boolean } {
  const untouched = ignoreFormatting && diff.before ? untouchedBy(diff.hunks, diff.before, diff.after) : undefined
  const isTooLarge = untouched?.some(side => side.isTooLarge) ?? false
  return {
    lines: untouched && !isTooLarge ? linesWithNewMeaning(path, diff, untouched, parse) : addedLines(diff),
    isTooLarge,
  }
}

/** Returns the added lines whose change is more than white space, comments or types. When unsure, a line is kept. */
function linesWithNewMeaning(path: string, diff: FileDiff, untouched: Untouched[], parse: Parser): number[] {
  const { before, after, hunks } = diff
  const added = addedLines(diff)
  const [old, current] = [before, after].map((text, side) => placedTokens(path, text, untouched[side]!, parse))
  if (!old || !current) return added

  // The tokens of the whole file are compared first, because git may pair the braces of re-indented code wrongly. Where
  // code has moved, that comparison may blame lines that git calls unchanged, and leave none to judge. Each hunk is
  // then compared by itself.
  const whole = compare(old, current)
  const removed = hunks.flatMap(hunk => linesIn(hunk.removed))
  if (whole && standOn(whole.added, added) && standOn(whole.removed, removed)) return blamed(whole, added)

  const [oldOn, currentOn] = [tokenFinder(old), tokenFinder(current)]
  return hunks.flatMap(hunk => {
    const change = compare(oldOn(hunk.removed), currentOn(hunk.added))
    return change ? blamed(change, linesIn(hunk.added)) : linesIn(hunk.added)
  })
}

function placedTokens(path: string, text: string, untouched: Untouched, parse: Parser): Placed[] | undefined {
  const { root, lines } = parseOriginal(path, text, parse)
  try {
    return (
      root &&
      tokensOf(text, root, untouched).map(({ text, start, end }) => ({
        text,
        lines: { start: lines.lineAt(start), end: lines.lineAt(Math.max(start, end - 1)) + 1 },
      }))
    )
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}

function compare(old: Placed[], current: Placed[]): TokenChange | undefined {
  const texts = (tokens: Placed[]): string[] => tokens.map(({ text }) => text)
  const steps = diffArrays(texts(old), texts(current), { maxEditLength: MAX_EDITS })
  if (!steps) return undefined
  const change: TokenChange = { added: [], removed: [], beside: [] }
  let oldIndex = 0
  let index = 0
  steps.forEach(({ added, removed, count }, step) => {
    if (added) change.added.push(...current.slice(index, index + count))
    if (removed) change.removed.push(...old.slice(oldIndex, oldIndex + count))
    if (removed && !steps[step + 1]?.added) change.beside.push(...current.slice(Math.max(index - 1, 0), index + 1))
    if (!added) oldIndex += count
    if (!removed) index += count
  })
  return change
}

/** Returns a function that lists the tokens on some lines. For no lines, those are the tokens that span that place. */
function tokenFinder(tokens: Placed[]): (range: DiffLines) => Placed[] {
  const byLine = new Map<number, number[]>()
  tokens.forEach(({ lines }, index) => linesIn(lines).forEach(line => getOrCreate(byLine, line, () => []).push(index)))
  return ({ start, end }) => {
    const near = new Set(linesIn({ start, end: Math.max(end, start + 1) }).flatMap(line => byLine.get(line) ?? []))
    return [...near].sort((a, b) => a - b).flatMap(index => (tokens[index]!.lines.start < end ? tokens[index]! : []))
  }
}

function standOn(tokens: Placed[], lines: number[]): boolean {
  const set = new Set(lines)
  return tokens.every(token => linesIn(token.lines).some(line => set.has(line)))
}

function blamed({ added, beside }: TokenChange, lines: number[]): number[] {
  const set = new Set([...added, ...beside].flatMap(token => linesIn(token.lines)))
  return lines.filter(line => set.has(line))
}
