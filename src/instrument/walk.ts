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
} from '../syntax/node'
import type { FunctionScope, Plan, Scope } from './plan'

/** A node and where it stands. */
export interface Cursor {
  node: Node
  parent: Cursor | undefined
  key: string
  /** It is one of a list, such as the statements of a block. */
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

const LEAVES = new Set([
  'Identifier',
  'Literal',
  'StringLiteral',
  'NumericLiteral',
  'ThisExpression',
  'TemplateElement',
  'ImportDeclaration',
])
const ENDS_IN_EXPRESSION = new Set([
  'ExpressionStatement',
  'ReturnStatement',
  'ThrowStatement',
  'VariableDeclaration',
  'ExportDefaultDeclaration',
])

/** Walks a module with an engine's visitor, which fills the returned plan. */
export function walkModule(code: string, program: Node, createVisitor: (plan: Plan) => Visitor): Plan {
  const plan: Plan = {
    statements: [],
    functions: [],
    branches: [],
    chains: [],
    bodyStart: firstStatement(program)?.start ?? program.end,
    openEnds: new Map(),
    exposedStarts: new Set(),
  }
  const visitor = createVisitor(plan)

  function walk(node: Node, parent: Cursor | undefined, key: string, listed: boolean): void {
    // A parameter may have decorators.
    if ((LEAVES.has(node.type) && !node.decorators) || node.declare === true) return
    const scope = parent ? scopeWithin(parent, key) : 'module'
    const cursor: Cursor = {
      node,
      parent,
      key,
      listed,
      scope,
      bodyScope: isFunction(node) && node.body ? bodyScopeOf(code, node) : undefined,
    }
    if ((ENDS_IN_EXPRESSION.has(node.type) || isField(node)) && code[node.end - 1] !== ';' && !isLoopHead(cursor)) {
      plan.openEnds.set(node.end, node.start)
    }
    if (visitor.enter(cursor) !== false) {
      for (const childKey in node) {
        const value = node[childKey]
        if (typeof value !== 'object' || value === null) continue
        if (Array.isArray(value)) walkList(value, cursor, childKey)
        else if (isNode(value)) walk(value, cursor, childKey, false)
      }
    }
    visitor.exit?.(cursor)
  }

  function walkList(list: unknown[], parent: Cursor, key: string): void {
    let previous = childList(parent.node, 'directives').at(-1)
    for (const item of list) {
      if (!isNode(item)) continue
      if (item.type === 'ExpressionStatement' && previous && code[previous.end - 1] !== ';')
        plan.exposedStarts.add(item.start)
      walk(item, parent, key, true)
      previous = item
    }
  }

  walk(program, undefined, '', false)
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

function scopeWithin({ node, scope, bodyScope }: Cursor, key: string): Scope {
  if (bodyScope) return key === 'body' ? bodyScope : key === 'params' ? 'parameter' : 'detached'
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression' || isMethodHolder(node)) return 'detached'
  return scope
}

function bodyScopeOf(code: string, fn: Node): FunctionScope {
  const body = child(fn, 'body')
  if (body.type !== 'BlockStatement') return { at: afterArrow(code, fn), afterDirective: false, arrowEnd: fn.end }
  const first = firstStatement(body)
  if (first) return { at: first.start, afterDirective: false }
  return { at: body.end - 1, afterDirective: childList(body, 'body').length + childList(body, 'directives').length > 0 }
}

/** Trees omit the parentheses around a body, so the block has to open right after the `=>`. */
function afterArrow(code: string, arrow: Node): number {
  const last =
    optionalChild(arrow, 'returnType') ?? childList(arrow, 'params').at(-1) ?? optionalChild(arrow, 'typeParameters')
  const arrowOrComment = /=>|\/\*[^]*?\*\/|\/\/.*/g
  arrowOrComment.lastIndex = last?.end ?? arrow.start
  while (arrowOrComment.exec(code)![0] !== '=>');
  return arrowOrComment.lastIndex
}
