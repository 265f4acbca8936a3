import { createRequire } from 'node:module'
import type * as Diff from 'diff'
import { BLANK, codeMask } from '../../syntax/hints/code-mask'
import { Exclusions } from '../../syntax/hints/exclusions'
import type { Original } from '../../syntax/parsing/original'

/**
 * Matches the tokens that are compared. Quotes, semicolons, commas and parentheses are left out, since printers
 * disagree on them.
 */
const TOKEN = /[\p{ID_Continue}$]+|[{}?]/gu
/** The time of a diff grows with the square of the number of edits, so it stops at this many. */
const MAX_EDITS = 6000

interface Token {
  text: string
  offset: number
}

/**
 * Finds the tokens that two texts share, and returns the offset of each in both. Comments and types are left out.
 * Returns undefined when less than a quarter of `to` is found, since the two are then hardly the same program.
 */
export function alignTokens(from: Original, to: Original): Map<number, number> | undefined {
  const { diffArrays } = createRequire(import.meta.url)('diff') as typeof Diff
  const [before, after] = [tokensOf(from), tokensOf(to)]
  const textsOf = (tokens: Token[]): string[] => tokens.map(({ text }) => text)
  const changes = diffArrays(textsOf(before), textsOf(after), { maxEditLength: MAX_EDITS })

  const offsets = new Map<number, number>()
  let [old, current] = [0, 0]
  for (const { added, removed, count } of changes ?? []) {
    for (let index = 0; !added && !removed && index < count; index++)
      offsets.set(before[old + index]!.offset, after[current + index]!.offset)
    if (!added) old += count
    if (!removed) current += count
  }
  return offsets.size * 4 >= after.length ? offsets : undefined
}

function tokensOf(original: Original): Token[] {
  const mask = codeMask(original, new Exclusions(), [])
  return Array.from(original.text.matchAll(TOKEN), match => ({ text: match[0], offset: match.index })).filter(
    ({ offset }) => mask[offset] !== BLANK,
  )
}
