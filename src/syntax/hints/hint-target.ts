import { getOrCreate } from '../../platform/support/collections'
import { child, childList, childrenOf, fromFirstDecorator, type Node, type Span } from '../parsing/node'
import type { Original } from '../parsing/original'

interface Target {
  node: Node
  parent: Node
  /** The keyword or operator between the hint and the node. */
  gap: string
}

const BRIDGEABLE_GAP = /^(|else|finally|[?:=]|&&|\|\||\?\?|\??\.)$/

/** The outermost node that follows a comment. */
export function targetOf(
  { text, comments }: Original,
  root: Node,
  index: number,
  children: (node: Node) => Node[],
): Target | undefined {
  const comment = comments[index]!
  const enclosing = [root]
  for (;;) {
    const inner = children(enclosing.at(-1)!).find(node => node.start <= comment.start && comment.end <= node.end)
    if (!inner) break
    enclosing.push(inner)
  }
  // In JSX, a comment among an element's children stands in braces of its own, which are not the hint's target.
  const isJsxChild = enclosing.at(-1)!.type === 'JSXEmptyExpression'
  if (isJsxChild) enclosing.length -= 2
  const parent = enclosing.at(-1)!
  const isBlank = ({ type, start, end }: Node): boolean => type === 'JSXText' && !text.slice(start, end).trim()
  const node = children(parent).find(next => next.start >= comment.end && !isBlank(next))
  if (!node) return undefined
  if (isJsxChild) return { node, parent, gap: '' }

  const isAfterDecorator = childList(parent, 'decorators').some(decorator => decorator.end <= comment.start)
  if (node === parent.key || (isAfterDecorator && (node === parent.id || node.type.endsWith('Decorator'))))
    return { node: parent, parent, gap: '' }

  let gap = ''
  let from = comment.end
  for (let later = index + 1; comments[later] && comments[later]!.end <= node.start; from = comments[later++]!.end) {
    gap += text.slice(from, comments[later]!.start)
  }
  gap = (gap + text.slice(from, node.start)).replace(/[\s(]/g, '')
  if (!BRIDGEABLE_GAP.test(gap)) return undefined

  // Before `.catch(…)` in a chain, the hint means that call.
  const call = enclosing.at(-2)
  if (node === parent.property && call?.callee === parent) return { node: { ...node, end: call.end }, parent, gap }
  return { node, parent, gap }
}

/** Returns a function that lists a node's children, and caches the list for the next hint. */
export function childFinder(): (node: Node) => Node[] {
  const lists = new Map<Node, Node[]>()
  return node => getOrCreate(lists, node, () => childrenOf(node).map(fromFirstDecorator))
}

export interface MarkupIf {
  /** The span that a compiler may map the branch to. */
  head: Span
  bodies: [Node[], Node[]]
}

/** Reads Svelte's `{#if}`, or an element with Vue's `v-if`, as an `if`. */
export function asMarkupIf(node: Node, siblings: Node[]): MarkupIf | undefined {
  if (node.type === 'IfBlock') {
    return {
      head: { start: node.start, end: child(node, 'test').end },
      bodies: [childList(node, 'consequent'), childList(node, 'alternate')],
    }
  }
  const directive = (element: Node, pattern: RegExp) =>
    childList(element, 'attributes').find(({ directive }) => pattern.test(String(directive)))
  const test = directive(node, /^(else-)?if$/)
  if (!test) return undefined
  const later = siblings.slice(siblings.indexOf(node) + 1)
  const chainLength = later.findIndex(element => !directive(element, /^else(-if)?$/))
  const content = [
    ...childList(node, 'attributes').filter(attribute => attribute !== test),
    ...childList(node, 'children'),
  ]
  return { head: test, bodies: [content, chainLength < 0 ? later : later.slice(0, chainLength)] }
}
