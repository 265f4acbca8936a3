// Vue copies the options in `defineProps` and its like to the component's object, with no source map. The keys that
// lead to a value still tell where it came from.
import {
  child,
  childList,
  childrenOf,
  isFunction,
  nameOf,
  nodesIn,
  optionalChild,
  spanOf,
  type Node,
  type Span,
} from '../../../syntax/parsing/node'
import { isTypeOnly, withoutTypeWrappers } from '../../../syntax/parsing/types'
import type { Plan } from '../../instrument/plan'
import type { AuthoredItems } from './authored-items'
import { addDefaultValue } from './lazy-code'

/** A value in nested objects, with the keys that lead to it. */
type Option = [path: string, value: Node]

const keyOf = (property: Node): string => nameOf(child(property, 'key')) ?? String(child(property, 'key').value)
const placeOf = ({ start, end }: Span): string => `${start} ${end}`
/** Vue gives a prop's default either under `default` or by itself. */
const pathOf = (keys: string[]): string => keys.join('.').replace(/(?<=^props\..*)\.default$/, '')

export function addMacroOptions(authored: AuthoredItems, plan: Plan, compiledRoot: Node, root: Node): void {
  const written = nodesIn(root).flatMap(optionsOfMacro)
  if (!written.length) return
  const copies = new Map(optionsIn(compiledRoot, []))
  const sources = new Map<string, Node>()
  const owners = new Map<string, Node>()
  function align(copy: Node, own: Node): void {
    sources.set(placeOf(copy), own)
    const node = withoutTypeWrappers(own)
    if (isFunction(copy) && isFunction(node)) owners.set(placeOf(child(copy, 'body')), node)
    else if (copy.type !== node.type) return
    const [parts, ownParts] = [partsOf(copy), partsOf(node)]
    if (parts.length === ownParts.length) parts.forEach((part, index) => align(part, ownParts[index]!))
  }

  const factories = new Map<string, Node>()
  for (const [path, node] of written) {
    const copy = copies.get(path)
    const value = node.type === 'AssignmentPattern' ? child(node, 'right') : node
    // A default value in the destructuring of the props is put in a function, unless the prop is one.
    const body = copy && value !== node && isFunction(copy) ? child(copy, 'body') : undefined
    const isInFactory = body && (isFunction(body) || !isFunction(withoutTypeWrappers(value)))
    if (isInFactory) factories.set(placeOf(body), node)
    if (copy) align(isInFactory ? body : copy, value)
  }

  const sourceOf = (code: Span | undefined): Span | undefined => code && sources.get(placeOf(code))
  plan.statements.forEach((item, id) => {
    const code = factories.has(placeOf(item)) ? undefined : sourceOf(item)
    if (code) authored.statements.set(id, { ...spanOf(code), isAdded: item.isAdded })
  })
  plan.branches.forEach(({ type, arms, ...branch }, id) => {
    const code = sourceOf(branch)
    const isWhole = code && arms.every(arm => !arm || sourceOf(arm))
    if (isWhole) authored.branches.set(id, { type, ...spanOf(code), arms: arms.map(sourceOf) })
  })
  plan.functions.forEach(({ name, body, site }, id) => {
    const [owner, pattern] = [owners.get(placeOf(body)), factories.get(placeOf(body))]
    if (pattern) addDefaultValue(authored, plan, pattern, site)
    if (!owner) return
    const decl = { start: owner.start, end: owner.start + 1 }
    authored.functions.set(id, { name: name ?? `(anonymous_${id})`, decl, body: spanOf(child(owner, 'body')) })
  })
}

const partsOf = (node: Node): Node[] =>
  isFunction(node)
    ? [...childList(node, 'params'), child(node, 'body')]
    : childrenOf(node).filter(part => !isTypeOnly(part))

function optionsOfMacro(node: Node): Option[] {
  const call = node.type === 'VariableDeclarator' ? optionalChild(node, 'init') : node
  const [first, second] = call?.type === 'CallExpression' ? childList(call, 'arguments') : []
  const macro = call?.type === 'CallExpression' && nameOf(child(call, 'callee'))
  if (call !== node) return macro === 'defineProps' ? defaultsIn(child(node, 'id')) : []
  if (!first) return []
  switch (macro) {
    case 'defineProps':
      return optionsIn(first, ['props'])
    case 'withDefaults':
      return optionsIn(second ?? first, ['props'])
    case 'defineModel':
      return optionsIn(second ?? first, ['props', second ? String(first.value) : 'modelValue'])
    case 'defineEmits':
      return optionsIn(first, ['emits'])
    default:
      return macro === 'defineOptions' ? optionsIn(first, []) : []
  }
}

const defaultsIn = (pattern: Node): Option[] =>
  childList(pattern, 'properties').flatMap((property): Option[] => {
    const value = optionalChild(property, 'value')
    return value?.type === 'AssignmentPattern' ? [[pathOf(['props', keyOf(property)]), value]] : []
  })

/** Lists the values of all properties under a node, outside of functions. The innermost comes last. */
function optionsIn(node: Node, keys: string[]): Option[] {
  if (!node.key || node.computed) return isFunction(node) ? [] : childrenOf(node).flatMap(part => optionsIn(part, keys))
  const [value, path] = [optionalChild(node, 'value') ?? node, [...keys, keyOf(node)]]
  const inner = value === node ? [] : optionsIn(value, path)
  return withoutTypeWrappers(value).type === 'ObjectExpression' ? inner : [[pathOf(path), value], ...inner]
}
