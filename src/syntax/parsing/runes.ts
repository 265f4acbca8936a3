import { child, childList, nameOf, optionalChild, type Node } from './node'

/**
 * Whether a node is a call of `$state` or `$derived`. Svelte accepts one only as the whole value of a variable or
 * field, so no counter may wrap it.
 */
export function isRuneCall(node: Node): boolean {
  if (node.type !== 'CallExpression') return false
  const callee = child(node, 'callee')
  return /^\$(state|derived)$/.test(nameOf(optionalChild(callee, 'object') ?? callee) ?? '')
}

/** The argument of a `$derived`, which Svelte evaluates only when it is read. */
export function derivedValueOf(node: Node): Node | undefined {
  const isDerived = node.type === 'CallExpression' && nameOf(child(node, 'callee')) === '$derived'
  const [value] = isDerived ? childList(node, 'arguments') : []
  return value?.type === 'SpreadElement' ? undefined : value
}

/** Returns `total` in `$.derived(total)`, which is how Svelte shortens `$.derived(() => total())`. */
export function derivedNameOf(node: Node): Node | undefined {
  if (node.type !== 'CallExpression') return undefined
  const callee = child(node, 'callee')
  const isDerived = nameOf(optionalChild(callee, 'object')) === '$' && nameOf(child(callee, 'property')) === 'derived'
  const [value] = isDerived ? childList(node, 'arguments') : []
  return nameOf(value) === undefined ? undefined : value
}
