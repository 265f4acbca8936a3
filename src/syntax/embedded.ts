import { child, isFunction, logicalOperands, visit, type Node, type Span } from './node'

/** An expression in a template, or a statement in a Svelte script, with what Istanbul counts in it, in order. */
export interface Embedded extends Span {
  branches: { type: string; arms: Span[] }[]
  functions: { start: number; body: Node }[]
  /** What the compiler adds comes after the author's items, not before them. */
  isLoop: boolean
}

const CONTAINERS = /^(MarkupAttribute|Attribute|SpreadAttribute|\w+(Tag|Directive))$/

/** The places in a component where its compiler maps little more than names. */
export function embeddedIn(component: Node): Embedded[] {
  const found: Embedded[] = []
  const isSvelte = 'fragment' in component
  visit(component, (node, parent) => {
    const isInterpolation = node.type === 'MarkupElement' && !('texts' in node)
    const isBlockHead = parent?.type.endsWith('Block') && (parent.test === node || parent.expression === node)
    if (parent?.type === 'Program' && !isSvelte) return false
    if (!isInterpolation && !isBlockHead && !CONTAINERS.test(node.type) && parent?.type !== 'Program') return true
    found.push({ start: node.start, end: node.end, isLoop: node.directive === 'for', ...countedIn(node) })
    return false
  })
  return found
}

function countedIn(root: Node): Pick<Embedded, 'branches' | 'functions'> {
  const branches: Embedded['branches'] = []
  const functions: Embedded['functions'] = []
  visit(root, (node, parent) => {
    const { type, start } = node
    if (type === 'ConditionalExpression')
      branches.push({ type: 'cond-expr', arms: [child(node, 'consequent'), child(node, 'alternate')] })
    if (type === 'LogicalExpression' && parent?.type !== type)
      branches.push({ type: 'binary-expr', arms: logicalOperands(node) })
    if (type === 'AssignmentPattern') branches.push({ type: 'default-arg', arms: [child(node, 'right')] })
    if (isFunction(node) && node.body) functions.push({ start, body: child(node, 'body') })
  })
  return { branches, functions }
}
