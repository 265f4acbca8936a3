// The items that Istanbul would find in a source if no compiler changed it.
import {
  bySpan,
  child,
  childList,
  isFunction,
  isMethodHolder,
  optionalChild,
  spanOf,
  visit,
  type Node,
  type Span,
} from '../../syntax/parsing/node'
import { chainAt } from '../../syntax/parsing/short-circuits'
import { isTypeOnly, isTypeWrapper, withoutTypeWrappers } from '../../syntax/parsing/types'

export interface WrittenFunction extends Span {
  node: Node
  /** The offset of the function's name, or of its start if it has none. */
  head: number
  isNamed: boolean
  body: Node
  /** Istanbul has no item for a private method, unless a compiler makes a function of it. */
  isOptional: boolean
}

export interface WrittenArm extends Span {
  /** The node by which the arm's region refers to it. */
  node?: Node
  /** Other offsets at which a compiled arm may be said to start, because a TypeScript cast before it is erased. */
  otherStarts?: number[]
}

export interface WrittenBranch extends Span {
  node: Node
  type: string
  /** A missing `else` has no arm here. */
  arms: WrittenArm[]
}

export interface WrittenItems {
  functions: WrittenFunction[]
  branches: WrittenBranch[]
  enums: Node[]
  /** The `key` attributes of JSX, outermost first. Compilers move them behind the element's children. */
  keys: Node[]
  /** The expressions in JSX. Solid's compiler wraps them in functions that run later. */
  jsxValues: Node[]
}

export function writtenItemsOf(root: Node | undefined, withShortCircuits: boolean): WrittenItems {
  const items: WrittenItems = { functions: [], branches: [], enums: [], keys: [], jsxValues: [] }
  if (!root) return items
  const inChain = new Set<Node>()
  const addBranch = (type: string, node: Node, arms: WrittenArm[]): void =>
    void items.branches.push({ start: node.start, end: node.end, node, type, arms })

  visit(root, (node, parent) => {
    if (isTypeOnly(node)) return false
    const { type } = node
    if (isFunction(node) && node.body) items.functions.push(functionOf(node, parent))
    else if (type === 'TSEnumDeclaration') items.enums.push(node)
    else if (type === 'JSXAttribute' && child(node, 'name').name === 'key') items.keys.push(node)
    else if (type === 'JSXExpressionContainer') items.jsxValues.push(node)
    else if (type === 'IfStatement') addBranch('if', node, [node, optionalChild(node, 'alternate') ?? []].flat())
    else if (type === 'SwitchStatement') addBranch('switch', node, childList(node, 'cases').map(armOf))
    else if (type === 'AssignmentPattern') addBranch('default-arg', node, [armOf(child(node, 'right'))])
    else if (type === 'ConditionalExpression')
      addBranch('cond-expr', node, [child(node, 'consequent'), child(node, 'alternate')].map(armOf))
    else if (type === 'LogicalExpression' && !inChain.has(node))
      addBranch('binary-expr', node, operandsOf(node, inChain))
    for (const link of (withShortCircuits && chainAt(node, parent)?.links) || [])
      addBranch(link.type, link.node, [link.operand, { ...spanOf(link.onward), node: link.node }])
  })
  items.branches.sort(bySpan)
  return items
}

const armOf = (node: Node): WrittenArm => ({ ...spanOf(node), node })

function functionOf(node: Node, parent: Node | undefined): WrittenFunction {
  const definition = parent?.value === node && isMethodHolder(parent) ? parent : node
  const id = optionalChild(node, 'id')
  const key = optionalChild(definition, 'key')
  return {
    ...spanOf(definition),
    node,
    head: (id ?? definition).start,
    isNamed: !!(id ?? key),
    body: child(node, 'body'),
    isOptional: !!key?.type.startsWith('Private'),
  }
}

/**
 * Returns the operands of a chain of `&&`, `||` and `??`, looking through casts. Once the casts are erased, the whole
 * chain is one branch.
 */
function operandsOf(chain: Node, inChain: Set<Node>): WrittenArm[] {
  const operands: WrittenArm[] = []
  const pending = [chain]
  let castStarts: number[] = []
  for (let node = pending.pop(); node; node = pending.pop()) {
    const inner = withoutTypeWrappers(node)
    if (inner.type === 'LogicalExpression') {
      if (isTypeWrapper(node)) castStarts.push(node.start)
      inChain.add(inner)
      pending.push(child(inner, 'right'), child(inner, 'left'))
    } else {
      operands.push({ ...armOf(node), otherStarts: [...castStarts, inner.start] })
      castStarts = []
    }
  }
  return operands
}
