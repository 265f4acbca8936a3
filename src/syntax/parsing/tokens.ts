import { meaningOf, type Meaning } from './meaning'
import type { Node, Span } from './node'
import type { Untouched } from './untouched'

/** A piece of a source that has meaning, whatever its layout. */
export interface SyntaxToken extends Span {
  text: string
}

/** Lists a source's tokens. A node with children has one token at its start and one at its end. */
export function tokensOf(text: string, root: Node, untouched: Untouched): SyntaxToken[] {
  const tokens: SyntaxToken[] = []
  function add({ label, role, node, start, end, children }: Meaning): void {
    tokens.push({ text: node ? `${role} ${label}` : label, start, end: children.length ? start + 1 : end })
    children.forEach(add)
    if (children.length) tokens.push({ text: `end of ${node!.type}`, start: end - 1, end })
  }
  meaningOf(text, root, untouched).forEach(add)
  return tokens
}
