import {
  child,
  childList,
  contains,
  isFunction,
  isLoop,
  nameOf,
  optionalChild,
  visit,
  type Node,
} from '../parsing/node'
import { isTypeOnly } from '../parsing/types'

const JUMPS = new Set(['ReturnStatement', 'ThrowStatement', 'BreakStatement', 'ContinueStatement'])

/** Whether a `case` or block certainly does not run into what follows it. */
export function endsInJump(node: Node): boolean {
  const last = childList(node, node.type === 'SwitchCase' ? 'consequent' : 'body').at(-1)
  return last !== undefined && (JUMPS.has(last.type) || (last.type === 'BlockStatement' && endsInJump(last)))
}

/** Finds the `return`, `throw`, `break` and `continue` statements that may pass control out of a node. */
export function jumpsOutOf(root: Node): Node[] {
  const jumps: Node[] = []
  const targets: Node[] = []
  visit(root, node => {
    if (isLoop(node) || node.type === 'SwitchStatement' || node.type === 'LabeledStatement') targets.push(node)
    if (JUMPS.has(node.type) && !targets.some(target => contains(target, node.start) && endsAt(node, target)))
      jumps.push(node)
    return !isFunction(node)
  })
  return jumps
}

function endsAt(jump: Node, target: Node): boolean {
  if (jump.label) return nameOf(child(jump, 'label')) === nameOf(optionalChild(target, 'label'))
  if (jump.type === 'BreakStatement') return target.type !== 'LabeledStatement'
  return jump.type === 'ContinueStatement' && isLoop(target)
}

const HARMLESS =
  /Literal$|Function|Method|Declarator|^(Array|Object)Expression|^(Object)?Property$|^TSEnum|^Class(Declaration|Body)/

/**
 * Whether code could throw. It is false only for code that just defines things, such as a constant or a class without a
 * base.
 */
export function mayThrow(root: Node): boolean {
  let isHarmless = true
  visit(root, (node, parent) => {
    const isName = node === parent?.id || (node === parent?.key && !parent.computed)
    if (isTypeOnly(node) || (isName && node.type === 'Identifier')) return false
    isHarmless &&= HARMLESS.test(node.type)
    return isHarmless && !isFunction(node)
  })
  return !isHarmless
}
