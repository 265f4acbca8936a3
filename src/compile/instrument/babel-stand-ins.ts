// Stand-ins for the `types` and paths that istanbul-lib-instrument's visitor is given. With Babel's own, most
// of the time goes into scope tracking and tree edits. These edit nothing.
import type { Node } from '../../syntax/parsing/node'

type Typed = { type?: string } | undefined

const is = (type: string) => (node: Typed) => node?.type === type

/** `onCounted` is told of each expression that the visitor wants to put a counter in front of. */
export function createTypes(onCounted: (value: Node) => void): object {
  return {
    sequenceExpression: ([, value]: [unknown, Node]) => (onCounted(value), value),
    expressionStatement: () => undefined,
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
