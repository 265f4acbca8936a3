import { child, nameOf, optionalChild, visit, type Node } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isTypeWrapper } from '../../syntax/parsing/types'
import { MAX_QUOTE, quote, snippetOf } from './quote'

/** These nodes are the braces around a value in an attribute. */
const BRACES = /^(JSXExpressionContainer|ExpressionTag)$/

/** Names a function for a reader: by its own name, the one that it is given, or what it is passed to. */
export class FunctionNames {
  private parents: Map<Node, Node | undefined> | undefined

  constructor(private readonly original: Original) {}

  of(node: Node): string | undefined {
    const { text } = this.original
    if (node.id) return quote(text, child(node, 'id'))
    if (node.key) return this.memberName(node)
    let [value, holder] = [node, this.parentOf(node)]
    while (holder && (isTypeWrapper(holder) || BRACES.test(holder.type)))
      [value, holder] = [holder, this.parentOf(holder)]
    if (!holder) return undefined

    const { type } = holder
    if (holder.key && holder.value === value) return this.memberName(holder)
    if (type === 'VariableDeclarator') return quote(text, child(holder, 'id'))
    if (type.startsWith('Assignment')) return quote(text, child(holder, 'left'))
    if (type === 'JSXAttribute') return quote(text, child(holder, 'name'))
    if (type.endsWith('Attribute')) return `\`${holder.name as string}\``
    if (type === 'ExportDefaultDeclaration') return 'the default export'
    if (holder.callee && holder.callee !== value) return `the callback of ${this.calleeName(child(holder, 'callee'))}`
    return holder.body === value || type === 'ReturnStatement' ? 'the one that is returned' : undefined
  }

  private memberName(member: Node): string {
    const body = this.parentOf(member)
    const className = body?.type === 'ClassBody' && nameOf(optionalChild(this.parentOf(body)!, 'id'))
    const accessor = member.kind === 'get' || member.kind === 'set' ? `${member.kind} ` : ''
    const key = snippetOf(this.original.text, child(member, 'key'))
    return `\`${accessor}${className || ''}${member.computed ? `[${key}]` : className ? `.${key}` : key}\``
  }

  /**
   * Names the function that a callback is passed to. For a long chain such as `a.b().map`, only the last name is used.
   */
  private calleeName(callee: Node): string {
    const { text } = this.original
    const property = callee.computed ? undefined : optionalChild(callee, 'property')
    const isChain = callee.end - callee.start > MAX_QUOTE || /[(\n]/.test(text.slice(callee.start, callee.end))
    return property && isChain ? `\`.${snippetOf(text, property)}\`` : quote(text, callee)
  }

  private parentOf(node: Node): Node | undefined {
    if (!this.parents) {
      const parents = (this.parents = new Map<Node, Node | undefined>())
      visit(this.original.root!, (item, parent) => void parents.set(item, parent))
    }
    return this.parents.get(node)
  }
}
