import {
  bySpan,
  child,
  methodName,
  nameOf,
  optionalChild,
  visit,
  type Node,
  type Span,
} from '../../syntax/parsing/node'
import { chainAt, roughShortCircuitCount, type Chain } from '../../syntax/parsing/short-circuits'
import { isTypeOnly, isTypeWrapper } from '../../syntax/parsing/types'
import { isAnonymousDefinition } from './counter-sites'
import { type LinkSite, type Plan } from './plan'

/** Adds a branch for each short circuit, whose arms are "stopped" and "went on". Both engines use it. */
export function withShortCircuits(plan: Plan, code: string, root: Node, ignoreClassMethods: readonly string[]): Plan {
  if (!roughShortCircuitCount(code)) return plan
  // The branches count this code.
  plan.statements = plan.statements.filter(({ isSkippable }) => !isSkippable)
  const parents = new Map<Node, Node | undefined>()
  visit(root, (node, parent) => {
    if (isTypeOnly(node) || ignoreClassMethods.includes(methodName(node) ?? '')) return false
    parents.set(node, parent)
    const chain = chainAt(node, parent)
    if (!chain) return true
    const whole = wholeOf(chain, parents)
    const links = chain.links.map(({ type, node, operand, onward }, index) => {
      const branch = { type, start: node.start, end: node.end, arms: [operand, onward], sites: [] }
      plan.branches.push(branch)
      return { branch, site: siteOf(chain, index, whole, code) }
    })
    plan.chains.push(links)
    return true
  })
  plan.branches.sort(bySpan)
  return plan
}

/**
 * Returns the expression to wrap in order to see that a chain has ended. There is none when the chain's last member is
 * called, since wrapping it would change `this`.
 */
function wholeOf({ node }: Chain, parents: Map<Node, Node | undefined>): Span | undefined {
  let outer = node
  let parent = parents.get(outer)
  while (parent && (parent.type === 'ChainExpression' || isTypeWrapper(parent)))
    [outer, parent] = [parent, parents.get(parent)]
  if (parent?.operator === 'delete') return parent
  return (parent?.callee === outer || parent?.tag === outer) && !node.callee && !node.operator ? undefined : node
}

function siteOf({ links }: Chain, index: number, whole: Span | undefined, code: string): LinkSite {
  const { type, node, operand } = links[index]!
  if (type === 'optional-chain') return { kind: 'member', object: operand }
  if (type === 'logical-assignment') {
    const value = child(node, 'right')
    const isNamed = operand.start === node.start && isAnonymousDefinition(value)
    return { kind: 'assignment', whole: node, value, name: isNamed ? nameOf(operand) : undefined }
  }
  const nextMember = links.slice(index + 1).find(link => link.type === 'optional-chain')
  return { kind: 'call', whole: nextMember?.operand ?? whole, argumentsStart: afterParenthesis(code, node, operand) }
}

/**
 * Returns the offset after a call's opening parenthesis. The tree does not have it, and the first argument may start
 * after parentheses of its own.
 */
function afterParenthesis(code: string, call: Node, callee: Node): number {
  const types = optionalChild(call, 'typeArguments') ?? optionalChild(call, 'typeParameters')
  const parenthesisOrComment = /\(|\/\*[^]*?\*\/|\/\/.*/g
  parenthesisOrComment.lastIndex = (types ?? callee).end
  while (parenthesisOrComment.exec(code)![0] !== '(');
  return parenthesisOrComment.lastIndex
}
