// Stand-ins for the `types` and paths that istanbul-lib-instrument's visitor is given. With Babel's own, most
// of the time goes into scope tracking and tree edits. These edit nothing: they note which counters it asks for.
import type { Node } from '../syntax/node'

/** Names a counter of Istanbul's. `cov().b[3][1]++` is `['b', 3, 1]`. */
export type CounterKey = ['s' | 'f' | 'b', number, number?]

export interface CounterRequest {
  key: CounterKey
  /** The expression that the visitor wanted to put the counter in front of. */
  value?: Node
}

type Typed = { type?: string } | undefined

const is = (type: string) => (node: Typed) => node?.type === type

export function createTypes(requests: CounterRequest[]): object {
  return {
    identifier: (name: string) => name,
    numericLiteral: (value: number) => value,
    callExpression: () => [],
    memberExpression: (path: unknown[], step: unknown) => (path.push(step), path),
    updateExpression: (_operator: string, key: CounterKey) => requests[requests.push({ key }) - 1],
    sequenceExpression: ([request, value]: [CounterRequest, Node]) => (request.value = value),
    expressionStatement: (request: CounterRequest) => request,
    parenthesizedExpression: (node: Node) => node,
    blockStatement: (body: Node[]) => ({ type: 'BlockStatement', body }),
    returnStatement: () => ({ type: 'ReturnStatement' }),
    isBlockStatement: is('BlockStatement'),
    // Answering no keeps the visitor from moving a counter. counter-sites.ts decides where counters go.
    isVariableDeclarator: () => false,
  }
}

/** Copies a node that the visitor writes to directly, so that the real tree stays unchanged. */
function scratch(node: Node): Node {
  switch (node?.type) {
    case 'BlockStatement':
      return { type: node.type, start: node.start, end: node.end, loc: node.loc, body: [] }
    case 'SwitchCase':
      return { ...node, consequent: [] }
    case 'ArrowFunctionExpression':
      return { ...node }
    default:
      return node
  }
}

export class StandInPath {
  node: Node
  private children: Record<string, StandInPath> | undefined

  constructor(
    node: Node,
    readonly parentPath: StandInPath | undefined,
  ) {
    this.node = scratch(node)
  }

  get(key: string): StandInPath {
    return ((this.children ??= {})[key] ??= new StandInPath(this.node[key] as Node, this))
  }

  replaceWith(node: Node): void {
    this.node = node
  }

  insertBefore(): void {}

  isStatement(): boolean {
    return this.node.type.endsWith('Statement')
  }

  isExpression(): boolean {
    return !this.isStatement()
  }

  isBlockStatement(): boolean {
    return this.node.type === 'BlockStatement'
  }

  isIdentifier(): boolean {
    return this.node.type === 'Identifier'
  }

  isFunctionExpression(): boolean {
    return this.node.type === 'FunctionExpression'
  }

  isArrowFunctionExpression(): boolean {
    return this.node.type === 'ArrowFunctionExpression'
  }

  isClassExpression(): boolean {
    return this.node.type === 'ClassExpression'
  }

  isClassMethod(): boolean {
    return this.node.type === 'ClassMethod'
  }
}
