import { childList, optionalChild, visit, type Node, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isTypeOnly, withoutTypeWrappers } from '../../syntax/parsing/types'

/** The script code of a file, without its types. In a component, that is its script blocks. */
export class Script {
  /** Every node, each before those inside it. */
  readonly nodes: Node[] = []
  private readonly parents = new Map<Node, Node | undefined>()

  constructor(readonly original: Original) {
    for (const program of programsOf(original.root!)) {
      visit(program, (node, parent) => {
        // An enum's values have to be constants.
        if (isTypeOnly(node) || node.type === 'TSEnumDeclaration') return false
        this.nodes.push(node)
        this.parents.set(node, parent)
        return true
      })
    }
  }

  get isComponent(): boolean {
    return this.original.root!.type === 'Component'
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node)
  }

  /** The nodes around a node, nearest first. */
  *ancestorsOf(node: Node): Generator<Node> {
    for (let parent = this.parentOf(node); parent; parent = this.parentOf(parent)) yield parent
  }

  textOf({ start, end }: Span): string {
    return this.original.text.slice(start, end)
  }

  /** Finds the operator of a binary or logical expression, past parentheses and comments. */
  operatorOf(node: Node): Span {
    const { text } = this.original
    const gap = /(?:[\s)]|\/\*[^]*?\*\/|\/\/.*)*/y
    gap.lastIndex = (node.left as Node).end
    gap.test(text)
    return { start: gap.lastIndex, end: gap.lastIndex + (node.operator as string).length }
  }
}

function programsOf(root: Node): Node[] {
  if (root.type !== 'Component') return [root]
  return childList(root, 'parts')
    .map(part => optionalChild(part, 'content') ?? part)
    .filter(({ type }) => type === 'Program')
}

/** An expression without what only wraps it: casts, `await`, `void` and the node around an optional chain. */
export function coreOf(node: Node): Node {
  const bare = withoutTypeWrappers(node)
  if (bare.type === 'ChainExpression') return coreOf(bare.expression as Node)
  const isWrapper = bare.type === 'AwaitExpression' || bare.operator === 'void'
  return isWrapper ? coreOf(bare.argument as Node) : bare
}

export const isCall = ({ type }: Node): boolean => type === 'CallExpression' || type === 'OptionalCallExpression'

/** Whether an expression is written as `undefined` or `null`. */
export function isNothing(script: Script, node: Node): boolean {
  return /^(undefined|null|void 0)$/.test(script.textOf(withoutTypeWrappers(node)))
}
