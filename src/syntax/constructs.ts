import {
  child,
  childList,
  isField,
  isFunction,
  isMethodHolder,
  logicalOperands,
  optionalChild,
  spanOfAll,
  visit,
  type Node,
  type Span,
} from './node'
import { derivedValueOf } from './runes'
import { chainAt } from './short-circuits'

export interface AuthoredBranch extends Span {
  /** The Istanbul branch types that the branch may be compiled to. The type that it has as written is first. */
  types: string[]
  /** The offset at which each arm starts, or -1 for an arm without code. */
  arms: number[]
  /** Set for Svelte's `{#if}`. */
  block?: { otherwise?: Span }
}

/** The statements, functions and branches that a file's author wrote, in offsets. */
export interface Constructs {
  /** The span of a declarator or field includes its name, since compilers often map the value to the name. */
  statements: Span[]
  /** Each span runs from a function's start to the start of its body. */
  functionHeads: Span[]
  branches: AuthoredBranch[]
  /** The attributes in markup. An item that is mapped into an attribute is never claimed by the element around it. */
  attributes: Span[]
  /** Parts that could not be read. */
  opaque: Span[]
}

const NOT_COUNTED = new Set(['BlockStatement', 'EmptyStatement'])
const REFERENCE = /^(Identifier|MemberExpression|ArrowFunctionExpression|FunctionExpression)$/
/** The parts of Svelte's blocks that render only sometimes. */
const BLOCK_BODIES = ['consequent', 'alternate', 'body', 'fallback', 'pending', 'then', 'catch']

export function constructsOf(root: Node): Constructs {
  const found: Constructs = { statements: [], functionHeads: [], branches: [], attributes: [], opaque: [] }
  const branch = (node: Span, arms: (Span | undefined)[], ...types: string[]): void => {
    found.branches.push({ start: node.start, end: node.end, arms: arms.map(arm => arm?.start ?? -1), types })
  }
  // Markup has no statements. Each part that is rendered as a whole may claim one, which then shows whether it was
  // rendered.
  const rendered = (nodes: Node[]): void => {
    if (nodes.length) found.statements.push(spanOfAll(nodes)!)
  }

  visit(root, (node, parent) => {
    const { type } = node
    if (type.endsWith('Statement') ? !NOT_COUNTED.has(type) && !node.directive : type === 'TSEnumDeclaration')
      found.statements.push(node)
    if ((type === 'VariableDeclarator' && node.init) || (isField(node) && node.value)) found.statements.push(node)
    if (isFunction(node) && node.body) {
      const body = child(node, 'body')
      found.functionHeads.push({ start: (parent && isMethodHolder(parent) ? parent : node).start, end: body.start })
      if (body.type !== 'BlockStatement') found.statements.push(body)
    }

    const derived = derivedValueOf(node)
    if (derived) found.statements.push(derived)
    // Vue maps the statement of a slot to anywhere up to the end of its element.
    if (node.slotContent) found.statements.push({ start: (node.slotContent as Span).start, end: node.end + 1 })

    for (const link of chainAt(node, parent)?.links ?? []) branch(link.node, [link.operand, link.onward], link.type)
    if (type === 'IfStatement') branch(node, [node, optionalChild(node, 'alternate')], 'if', 'cond-expr')
    else if (type === 'ConditionalExpression')
      branch(node, [child(node, 'consequent'), child(node, 'alternate')], 'cond-expr', 'if')
    else if (type === 'SwitchStatement') branch(node, childList(node, 'cases'), 'switch')
    else if (type === 'AssignmentPattern') branch(node, [child(node, 'right')], 'default-arg', 'cond-expr', 'if')
    else if (type === 'LogicalExpression' && parent?.type !== type)
      branch(node, logicalOperands(node), 'binary-expr', 'cond-expr')
    // For an older target, a chain with `??` is compiled to several branches, so each link may claim one.
    else if (type === 'LogicalExpression' && (node.operator === '??' || parent?.operator === '??'))
      branch(node, [child(node, 'right')], 'cond-expr')
    else if (type === 'Opaque') found.opaque.push(node)
    else if (type === 'Component') rendered(childList(node, 'fragment'))
    else if (/^(If|Each|Await|Snippet)Block$/.test(type)) {
      if (type === 'IfBlock')
        found.branches.push({
          start: node.start,
          end: node.end,
          arms: [],
          types: ['if'],
          block: { otherwise: spanOfAll(childList(node, 'alternate')) },
        })
      for (const key of BLOCK_BODIES) rendered(childList(node, key))
    } else if (type === 'MarkupElement' && parent?.type === 'Component') rendered([node])
    else if (/^(Markup)?Attribute$|Directive$/.test(type) && type !== 'Directive') {
      found.attributes.push(node)
      if (node.directive === 'if' || node.directive === 'else-if') branch(node, [], 'cond-expr', 'if')
      if (node.directive === 'for') rendered([parent!])
      const handlers = node.directive === 'on' ? childList(node, 'values').filter(isInlineHandler) : []
      found.statements.push(...handlers.filter(handler => !handler.type.endsWith('Statement')))
    }
  })
  return found
}

/**
 * Whether the value of a `v-on` is code such as `count++`, which Vue wraps in a function, and not a function or its
 * name.
 */
export function isInlineHandler({ type }: Node): boolean {
  return !REFERENCE.test(type)
}
