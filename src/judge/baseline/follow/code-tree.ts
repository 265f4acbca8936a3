// A source as a tree in which equal code has equal numbers, whatever its layout and wherever it stands.
import { getOrCreate } from '../../../platform/support/collections'
import { meaningOf, wordAt, type Meaning } from '../../../syntax/parsing/meaning'
import {
  childList,
  isFunction,
  nameOf,
  optionalChild,
  privateNameOf,
  type Node,
  type Span,
} from '../../../syntax/parsing/node'
import type { Original } from '../../../syntax/parsing/original'
import type { Untouched } from '../../../syntax/parsing/untouched'

export interface CodeNode extends Span {
  /** Empty for a word or an operator. */
  type: string
  label: string
  role: string
  /** The parent holds a list in that role, such as statements or arguments. */
  isInList: boolean
  /** What the node declares, such as a function, a variable or a method. */
  name: string | undefined
  /** For an `if` or a `?:`, the `whole` of its condition. */
  condition: number | undefined
  isFunction: boolean
  holdsFunction: boolean
  /** Equal for nodes with the same code. */
  whole: number
  /** Equal for nodes with the same code apart from the statements that are nested in them. */
  own: number
  /** Set for code that the edit did not touch. It has no children here, and its partner has the same key. */
  untouchedKey: string | undefined
  parent: CodeNode | undefined
  children: CodeNode[]
  /** The node that it is in the other version. */
  partner?: CodeNode
}

const CONDITIONAL = /^(IfStatement|ConditionalExpression)$/
const NESTED_ROLES = /^(body|consequent|alternate|cases|block|handler|finalizer)$/
const NESTED_TYPES = /(Statement|Declaration|^ClassBody|^SwitchCase|^CatchClause)$/

/** Whether a node is a statement, block or case inside another one, and so no part of that one's own code. */
export const isNested = ({ role, type }: CodeNode): boolean => NESTED_ROLES.test(role) && NESTED_TYPES.test(type)

/** Builds trees. A builder gives equal code the same number, so trees of different builders cannot be compared. */
export class CodeTrees {
  private readonly numbers = new Map<string, number>()

  /** A source that cannot be parsed, or is nested too deeply, becomes a list of its lines. */
  of({ text, root }: Original, untouched: Untouched): CodeNode {
    const file = (children: Meaning[]): CodeNode => this.convert({ ...wordAt('', 0, text.length), children }, undefined)
    try {
      if (root) return file(meaningOf(text, root, untouched).flatMap(({ children }) => children))
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
    }
    return file(Array.from(text.matchAll(/\S(.*\S)?/g), match => wordAt(match[0], match.index)))
  }

  private convert(meaning: Meaning, holder: Node | undefined): CodeNode {
    const { label, role, node, start, end, untouchedKey } = meaning
    const children = meaning.children.map(inner => this.convert(inner, node))
    let whole = `${this.numberOf(`:${label}`)}`
    let own = whole
    for (const part of children) {
      whole += `,${part.role}${part.whole}`
      if (!isNested(part)) own += `,${part.role}${part.own}`
    }
    const converted: CodeNode = {
      type: node?.type ?? '',
      label,
      role,
      start,
      end,
      isInList: !holder || !role || Array.isArray(holder[role]),
      name: node && declaredName(node),
      condition: CONDITIONAL.test(node?.type ?? '') ? children[0]?.whole : undefined,
      isFunction: !!node && isFunction(node),
      holdsFunction: (!!node && isFunction(node)) || children.some(({ holdsFunction }) => holdsFunction),
      whole: this.numberOf(whole),
      own: this.numberOf(own),
      untouchedKey,
      parent: undefined,
      children,
    }
    for (const part of children) part.parent = converted
    return converted
  }

  private numberOf(key: string): number {
    return getOrCreate(this.numbers, key, () => this.numbers.size)
  }
}

function declaredName(node: Node): string | undefined {
  const inner = optionalChild(node, 'declaration') ?? childList(node, 'declarations')[0]
  if (inner) return declaredName(inner)
  const id = optionalChild(node, 'id') ?? optionalChild(node, 'key')
  const name = nameOf(id) ?? privateNameOf(id) ?? (typeof id?.value === 'string' ? id.value : undefined)
  return name && (node.kind === 'get' || node.kind === 'set' ? `${node.kind} ${name}` : name)
}

/** Lists a node and all nodes in it, each before its children. */
export function nodesIn(root: CodeNode): CodeNode[] {
  const nodes: CodeNode[] = []
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node)
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index]!)
  }
  return nodes
}

export const rootOf = (node: CodeNode): CodeNode => (node.parent ? rootOf(node.parent) : node)
