import { child, isJsxComment, isNode, type Node, type Span } from './node'
import { isTypeOnly, isTypeWrapper } from './types'

/** A piece of a source that has meaning, whatever its layout. */
export interface SyntaxToken extends Span {
  text: string
}

/** Properties of nodes that are skipped, since they hold positions, spellings or types. */
const WITHOUT_MEANING = new Set([
  'start',
  'end',
  'raw',
  'data',
  'definite',
  'accessibility',
  'readonly',
  'override',
  'abstract',
  'declare',
  'importKind',
  'exportKind',
  'trailingComma',
])
const VERBATIM = /^(TemplateElement|Opaque)$/

/**
 * Reads a source's tokens from its syntax tree. The tree has no white space, comments, redundant parentheses or
 * optional punctuation, but does show where a line break ends a statement. Types are left out.
 */
export function tokensOf(text: string, root: Node): SyntaxToken[] {
  const tokens: SyntaxToken[] = []

  function addWords({ start, end }: Span): void {
    for (const { 0: word, index } of text.slice(start, end).matchAll(/[^ \t\r\n]+/g)) {
      tokens.push({ text: word, start: start + index, end: start + index + word.length })
    }
  }

  /** JSX keeps white space as it is, but drops a line break with its indent, or makes it a space between words. */
  function addJsxText({ start, end }: Span): void {
    for (const { 0: piece, index } of text.slice(start, end).matchAll(/[ \t\r\n]+|[^ \t\r\n]+/g)) {
      const span = { start: start + index, end: start + index + piece.length }
      if (!piece.includes('\n')) tokens.push({ text: piece, ...span })
      else if (span.start > start && span.end < end) tokens.push({ text: ' ', ...span })
    }
  }

  function add(node: Node, role: string): void {
    const { type, start, end } = node
    if (isTypeOnly(node) || isJsxComment(node) || type === 'EmptyStatement') return
    if (isTypeWrapper(node)) return add(child(node, 'expression'), role)
    if (type === 'Text') return addWords(node)
    if (type === 'JSXText') return addJsxText(node)
    if (VERBATIM.test(type)) return void tokens.push({ text: text.slice(start, end), start, end })

    const parts = partsOf(node)
    tokens.push({ text: `${role} ${type} ${describe(node)}`, start, end: parts.length ? start + 1 : end })
    let previousEnd = start
    for (const [key, part] of parts) {
      // The operator gets a token of its own, since it may stand alone on a line.
      if (key === 'right' && node.operator)
        tokens.push({ text: String(node.operator), start: previousEnd, end: part.start })
      if (isNode(part)) add(part, key)
      else addWords(part)
      previousEnd = part.end
    }
    if (parts.length) tokens.push({ text: `end of ${type}`, start: end - 1, end })
  }

  add(root, '')
  return tokens
}

/** The children of a node that are more than types, and the plain text of a Vue element, in source order. */
function partsOf(node: Node): [key: string, part: Span][] {
  const parts = Object.entries(node).flatMap(([key, value]) => {
    const items = [value].flat().filter(item => key === 'texts' || (isNode(item) && !isTypeOnly(item)))
    return items.map((item): [string, Span] => [key, item as Span])
  })
  return parts.sort(([, a], [, b]) => a.start - b.start)
}

function describe(node: Node): string {
  const isLiteral = node.type.endsWith('Literal')
  const facts = Object.entries(node).flatMap(([key, value]) => {
    // `optional` means `?.` on a call or member. Anywhere else it is a part of a type, and is skipped.
    if (WITHOUT_MEANING.has(key) || (key === 'optional' && !/(Call|Member)Expression$/.test(node.type))) return []
    if (key === 'elements') return [`holes=${(value as unknown[]).flatMap((item, index) => (item ? [] : index))}`]
    if (key === 'modifiers' || key === 'regex') return [JSON.stringify(value)]
    const isFact = typeof value !== 'object' && value !== undefined && (value !== false || isLiteral)
    return isFact ? [`${key}=${typeof value} ${String(value)}`] : []
  })
  return facts.sort().join()
}
