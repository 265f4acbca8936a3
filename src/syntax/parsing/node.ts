/** A piece of a text, in offsets. `end` is the offset after its last character. */
export interface Span {
  start: number
  end: number
}

/** A node of a Babel or ESTree syntax tree. Code that takes a `Node` accepts either. */
export interface Node extends Span {
  type: string
  [key: string]: unknown
}

export interface Comment extends Span {
  value: string
}

export interface Syntax {
  root: Node
  comments: Comment[]
}

export const child = (node: Node, key: string): Node => node[key] as Node
export const optionalChild = (node: Node, key: string): Node | undefined => (node[key] as Node | null) ?? undefined
export const childList = (node: Node, key: string): Node[] => (node[key] as Node[] | undefined) ?? []
/** A node's place alone, for what outlives the tree. */
export const spanOf = ({ start, end }: Span): Span => ({ start, end })
export const nameOf = (node: Node | undefined): string | undefined =>
  node?.type === 'Identifier' ? (node.name as string) : undefined

/** Returns the name of a private member, with its `#`. */
export function privateNameOf(node: Node | undefined): string | undefined {
  if (node?.type === 'PrivateIdentifier') return `#${node.name as string}`
  return node?.type === 'PrivateName' ? `#${nameOf(child(node, 'id'))}` : undefined
}

export function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && typeof (value as Node).type === 'string'
}

const FUNCTIONS = new Set([
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
  'ObjectMethod',
  'ClassMethod',
  'ClassPrivateMethod',
])
const FIELDS = new Set([
  'PropertyDefinition',
  'AccessorProperty',
  'ClassProperty',
  'ClassPrivateProperty',
  'ClassAccessorProperty',
])
const LOOPS = new Set(['ForStatement', 'ForInStatement', 'ForOfStatement', 'WhileStatement', 'DoWhileStatement'])

export const isLiteral = (node: Node): boolean =>
  /^(|String|Numeric|Boolean|Null|BigInt|RegExp)Literal$/.test(node.type)
export const isLoop = (node: Node): boolean => LOOPS.has(node.type)
export const isFunction = (node: Node): boolean => FUNCTIONS.has(node.type)
export const isField = (node: Node): boolean => FIELDS.has(node.type)

/** ESTree splits a method into a holder and a function expression, where Babel has one node. */
export function isMethodHolder(node: Node): boolean {
  return (
    node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method === true || node.kind !== 'init'))
  )
}

/** The direct children of a node, in source order. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = []
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) {
      for (const item of value) if (isNode(item)) children.push(item)
    } else if (isNode(value)) {
      children.push(value)
    }
  }
  return children.sort((a, b) => a.start - b.start)
}

/** Visits the tree in pre-order, without recursion. Returning `false` skips a node's children. */
export function visit(root: Node, visitor: (node: Node, parent: Node | undefined) => boolean | void): void {
  const pending: [Node, Node | undefined][] = [[root, undefined]]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, parent] = next
    if (visitor(node, parent) === false) continue
    for (const item of childrenOf(node).reverse()) pending.push([item, node])
  }
}

export function nodesIn(root: Node): Node[] {
  const nodes: Node[] = []
  visit(root, node => void nodes.push(node))
  return nodes
}

/** The operands of a chain of `&&`, `||` and `??`, left to right. */
export function logicalOperands(chain: Node): Node[] {
  const operands: Node[] = []
  const pending = [chain]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === 'LogicalExpression') pending.push(child(node, 'right'), child(node, 'left'))
    else operands.push(node)
  }
  return operands
}

/** The name by which `ignoreClassMethods` knows a node. */
export function methodName(node: Node): string | undefined {
  if (node.type === 'MethodDefinition' || node.type === 'ClassMethod') return nameOf(child(node, 'key'))
  return node.type === 'FunctionExpression' ? nameOf(optionalChild(node, 'id')) : undefined
}

export const contains = ({ start, end }: Span, offset: number): boolean => start <= offset && offset < end

/** Sorts spans by their starts. Of two with the same start, the longer comes first. */
export const bySpan = (a: Span, b: Span): number => a.start - b.start || b.end - a.end

/** From the first of some spans to the last. */
export function spanOfAll(spans: Span[]): Span | undefined {
  return spans[0] && { start: spans[0].start, end: spans.at(-1)!.end }
}
export function isJsxComment(node: Node): boolean {
  return node.type === 'JSXExpressionContainer' && child(node, 'expression').type === 'JSXEmptyExpression'
}

/**
 * Returns the node with a span that starts at its first decorator. For `@decorated export class`, oxc starts at
 * `export` and Babel at the decorator.
 */
export function fromFirstDecorator(node: Node): Node {
  const decorator = childList(optionalChild(node, 'declaration') ?? node, 'decorators')[0]
  return decorator && decorator.start < node.start ? { ...node, start: decorator.start } : node
}
