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

/** The visitor only adds counters to such a list. */
const NO_STATEMENTS = { unshift: () => 0 }

/** Copies a node that the visitor writes to directly, so that the real tree stays unchanged. */
function scratch(node: Node): Node {
  switch (node?.type) {
    case 'BlockStatement':
      return { type: node.type, start: node.start, end: node.end, loc: node.loc, body: NO_STATEMENTS }
    case 'SwitchCase':
      return { ...node, consequent: NO_STATEMENTS }
    case 'SwitchStatement':
    case 'ArrowFunctionExpression':
      return { ...node }
    default:
      return node
  }
}

export class StandInPath {
  node: Node
  /** The children that have been asked for are a linked list, since there are two at most. */
  private lastChild: StandInPath | undefined

  constructor(
    node: Node,
    readonly parentPath: StandInPath | undefined,
    private readonly key?: string,
    private readonly earlier?: StandInPath,
  ) {
    this.node = scratch(node)
  }

  get(key: string): StandInPath {
    for (let known = this.lastChild; known; known = known.earlier) if (known.key === key) return known
    return (this.lastChild = new StandInPath(this.node[key] as Node, this, key, this.lastChild))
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
