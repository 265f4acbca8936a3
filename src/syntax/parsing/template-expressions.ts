import { visit, type Node, type Span } from './node'

/** An attribute, an interpolation or the head of a block. Vue and Svelte map little more than the names in it. */
export interface TemplateExpression extends Span {
  isLoop: boolean
}

const CONTAINERS = /^(MarkupAttribute|Attribute|SpreadAttribute|\w+(Tag|Directive))$/

export function templateExpressionsIn(component: Node): TemplateExpression[] {
  const found: TemplateExpression[] = []
  visit(component, (node, parent) => {
    if (node.type === 'Program') return false
    const isInterpolation = node.type === 'MarkupElement' && !('texts' in node)
    const isBlockHead = parent?.type.endsWith('Block') && (parent.test === node || parent.expression === node)
    if (!isInterpolation && !isBlockHead && !CONTAINERS.test(node.type)) return true
    found.push({ start: node.start, end: node.end, isLoop: node.directive === 'for' })
    return false
  })
  return found
}
