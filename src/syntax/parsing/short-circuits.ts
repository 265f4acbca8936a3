// `?.`, `||=`, `&&=` and `??=`, in a tree of either parser.
import { child, childList, optionalChild, visit, type Node, type Span } from './node'

const SHORT_CIRCUIT_TYPES = ['optional-chain', 'optional-call', 'logical-assignment'] as const
export type ShortCircuitType = (typeof SHORT_CIRCUIT_TYPES)[number]

export const isShortCircuitType = (type: string): boolean => SHORT_CIRCUIT_TYPES.includes(type as ShortCircuitType)

export interface ShortCircuit {
  type: ShortCircuitType
  node: Node
  /** The left side, which is always evaluated. */
  operand: Node
  /**
   * The first node that is evaluated when the short circuit goes on. For a call without arguments, it is the closing
   * parenthesis.
   */
  onward: Span
}

/** The short circuits of one expression, left to right. When one stops, the later ones are passed over. */
export interface Chain {
  node: Node
  links: ShortCircuit[]
  /** The members and calls that it is made of, left to right. */
  steps: Node[]
}

const ASSIGNMENTS = new Set(['||=', '&&=', '??='])
const MAY_HAVE_ONE = /\?\.|(\|\||&&|\?\?)=/g

/** Counts short circuits by searching the text, so those in comments and strings count too. */
export const roughShortCircuitCount = (code: string): number => code.match(MAY_HAVE_ONE)?.length ?? 0

const isStep = ({ type }: Node): boolean => /^(Optional)?(Member|Call)Expression$|^TSNonNullExpression$/.test(type)
const operandOf = (step: Node): Node =>
  optionalChild(step, 'object') ?? optionalChild(step, 'callee') ?? child(step, 'expression')

/**
 * Whether a member or call continues the chain of its operand. Parentheses end a chain: Babel marks them, and ESTree
 * has a `ChainExpression` there.
 */
function continues(step: Node, operand: Node): boolean {
  return isStep(step) && isStep(operand) && operandOf(step) === operand && !isParenthesized(operand)
}

function isParenthesized(node: Node): boolean {
  const { parenthesized } = (node.extra ?? {}) as { parenthesized?: boolean }
  return parenthesized === true
}

/** The chain that ends in a node, or the logical assignment that it is. */
export function chainAt(node: Node, parent: Node | undefined): Chain | undefined {
  if (node.type === 'AssignmentExpression' && ASSIGNMENTS.has(node.operator as string)) {
    const link = {
      type: 'logical-assignment' as const,
      node,
      operand: child(node, 'left'),
      onward: child(node, 'right'),
    }
    return { node, links: [link], steps: [node] }
  }
  if (!isStep(node) || (parent && continues(parent, node))) return undefined
  const steps = [node]
  for (let step = node; continues(step, operandOf(step)); step = operandOf(step)) steps.push(operandOf(step))
  const links = steps
    .reverse()
    .filter(step => step.optional === true)
    .map(toLink)
  return links.length ? { node, links, steps } : undefined
}

function toLink(node: Node): ShortCircuit {
  const operand = operandOf(node)
  if (node.property) return { type: 'optional-chain', node, operand, onward: child(node, 'property') }
  const start = childList(node, 'arguments')[0]?.start ?? node.end - 1
  return { type: 'optional-call', node, operand, onward: { start, end: node.end } }
}

export function shortCircuitCount(root: Node): number {
  let count = 0
  visit(root, (node, parent) => void (count += chainAt(node, parent)?.links.length ?? 0))
  return count
}
