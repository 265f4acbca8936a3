import { nameOf, optionalChild, type Node, type Span } from '../../syntax/parsing/node'

export const MAX_QUOTE = 40

/** A piece of a source on one line, cut short if it is long. */
export function snippetOf(text: string, span: Span): string {
  // The span of a name or a pattern includes its type annotation, which is cut off here.
  const type = optionalChild(span as Node, 'typeAnnotation')
  const isTyped = type?.type === 'TSTypeAnnotation'
  const code =
    nameOf(span as Node) ??
    text.slice(span.start, Math.min(isTyped ? type.start : span.end, span.start + 10 * MAX_QUOTE))
  const characters = [...code.replace(/\s+/g, ' ')]
  return characters.slice(0, MAX_QUOTE).join('') + (characters.length > MAX_QUOTE ? '…' : '')
}

export const quote = (text: string, span: Span): string => `\`${snippetOf(text, span)}\``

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
