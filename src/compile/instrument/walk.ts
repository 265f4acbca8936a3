import {
  child,
  childList,
  fromFirstDecorator,
  isField,
  isFunction,
  isMethodHolder,
  isNode,
  optionalChild,
  type Node,
} from '../../syntax/parsing/node'
import type { FunctionScope, Plan, Scope } from './plan'

/** A node and where it stands. */
export interface Cursor {
  node: Node
  parent: Cursor | undefined
  key: string
  /** The node is an entry of a list, such as the statements of a block. */
  listed: boolean
  scope: Scope
  /** For a function, the scope of its body. */
  bodyScope: FunctionScope | undefined
}

export interface Visitor {
  /** Returning `false` skips the node's children. */
  enter: (cursor: Cursor) => boolean | void
  exit?: (cursor: Cursor) => void
}

const LEAVES = [
  'Identifier',
  'Literal',
  'StringLiteral',
  'NumericLiteral',
  'ThisExpression',
  'TemplateElement',
  'ImportDeclaration',
  'TSTypeAnnotation',
  'TSTypeAliasDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeParameterDeclaration',
  'TSTypeParameterInstantiation',
]
/** Where the commonest nodes can have code. Listing the keys of each node costs more than the rest of the walk. */
const CHILD_KEYS: Record<string, string[] | undefined> = {
  AssignmentExpression: ['left', 'right'],
  BinaryExpression: ['left', 'right'],
  BlockStatement: ['body'],
  CallExpression: ['callee', 'arguments'],
  ExpressionStatement: ['expression'],
  IfStatement: ['test', 'consequent', 'alternate'],
  MemberExpression: ['object', 'property'],
  ReturnStatement: ['argument'],
  VariableDeclaration: ['declarations'],
  VariableDeclarator: ['id', 'init'],
}
const ENDS_IN_EXPRESSION = [
  'ExpressionStatement',
  'ReturnStatement',
  'ThrowStatement',
  'VariableDeclaration',
  'ExportDefaultDeclaration',
]

/** What follows from a node's type. It is worked out once for each type, to keep the walk fast. */
interface Traits {
  isLeaf: boolean
  isFunction: boolean
  endsInExpression: boolean
  childKeys: string[] | undefined
}

const traitsByType = new Map<string, Traits>()

function traitsOf(node: Node): Traits {
  const { type } = node
  let traits = traitsByType.get(type)
  if (!traits) {
    traits = {
      isLeaf: LEAVES.includes(type),
      isFunction: isFunction(node),
      endsInExpression: ENDS_IN_EXPRESSION.includes(type) || isField(node),
      childKeys: CHILD_KEYS[type],
    }
    traitsByType.set(type, traits)
  }
  return traits
}

/** Walks a module with an engine's visitor, which fills the returned plan. */
export function walkModule(code: string, program: Node, createVisitor: (plan: Plan) => Visitor): Plan {
  const plan: Plan = {
    statements: [],
    functions: [],
    branches: [],
    chains: [],
    bodyStart: firstStatement(program)?.start ?? program.end,
    bodyEnd: childList(program, 'body').at(-1)?.end ?? program.end,
    openEnds: new Map(),
    exposedStarts: new Set(),
    nodeLists: [],
  }
  const visitor = createVisitor(plan)

  function walk(node: Node, parent: Cursor | undefined, key: string, listed: boolean, scope: Scope): void {
    const traits = traitsOf(node)
    // An identifier is normally a leaf, but as a parameter it may have decorators with code in them.
    if (traits.isLeaf ? !node.decorators : node.declare === true) return
    const cursor: Cursor = {
      node,
      parent,
      key,
      listed,
      scope,
      bodyScope: traits.isFunction && node.body ? bodyScopeOf(code, node) : undefined,
    }
    if (traits.endsInExpression && code[node.end - 1] !== ';' && !isLoopHead(cursor)) {
      plan.openEnds.set(node.end, node.start)
    }
    if (visitor.enter(cursor) !== false) {
      const inner = detaches(node) ? 'detached' : scope
      // Babel's nodes inherit an enumerable method, which makes `for…in` slow.
      for (const childKey of traits.childKeys ?? Object.keys(node)) {
        if (childKey === 'type' || childKey === 'start' || childKey === 'end' || childKey === 'loc') continue
        const value = node[childKey]
        if (typeof value !== 'object' || value === null) continue
        const childScope = cursor.bodyScope ? scopeInFunction(cursor.bodyScope, childKey) : inner
        if (Array.isArray(value)) walkList(value, cursor, childKey, childScope)
        else if (isNode(value)) walk(value, cursor, childKey, false, childScope)
      }
    }
    visitor.exit?.(cursor)
  }

  function walkList(list: unknown[], parent: Cursor, key: string, scope: Scope): void {
    plan.nodeLists.push(list)
    let previous = key === 'body' ? (parent.node.directives as Node[] | undefined)?.at(-1) : undefined
    for (const item of list) {
      if (!isNode(item)) continue
      if (item.type === 'ExpressionStatement' && previous && code[previous.end - 1] !== ';')
        plan.exposedStarts.add(item.start)
      walk(item, parent, key, true, scope)
      previous = item
    }
  }

  walk(program, undefined, '', false, 'module')
  return plan
}

export function isLoopHead({ key }: Cursor): boolean {
  return key === 'init' || key === 'left'
}

export const isDirective = (node: Node): boolean => typeof node.directive === 'string'

export function firstStatement(block: Node): Node | undefined {
  const first = childList(block, 'body').find(statement => !isDirective(statement))
  return first && fromFirstDecorator(first)
}

function scopeInFunction(body: FunctionScope, key: string): Scope {
  return key === 'body' ? body : key === 'params' ? 'parameter' : 'detached'
}

function detaches(node: Node): boolean {
  const { type } = node
  return type === 'ClassDeclaration' || type === 'ClassExpression' || isMethodHolder(node)
}

function bodyScopeOf(code: string, fn: Node): FunctionScope {
  const body = child(fn, 'body')
  const canPause = fn.async === true || fn.generator === true
  if (body.type !== 'BlockStatement')
    return { at: afterArrow(code, fn), afterDirective: false, canPause, arrowEnd: fn.end }
  const first = firstStatement(body)
  if (first) return { at: first.start, afterDirective: false, canPause }
  const afterDirective = childList(body, 'body').length + childList(body, 'directives').length > 0
  return { at: body.end - 1, afterDirective, canPause }
}

/**
 * Returns the offset after an arrow's `=>`. A block that replaces the body has to open there, since the tree omits any
 * parentheses around the body.
 */
function afterArrow(code: string, arrow: Node): number {
  const last =
    optionalChild(arrow, 'returnType') ?? childList(arrow, 'params').at(-1) ?? optionalChild(arrow, 'typeParameters')
  const arrowOrComment = /=>|\/\*[^]*?\*\/|\/\/.*/g
  arrowOrComment.lastIndex = last?.end ?? arrow.start
  while (arrowOrComment.exec(code)![0] !== '=>');
  return arrowOrComment.lastIndex
}
