// Finds the code that `?.`, `??=`, `||=` and `&&=` skip when they stop. Istanbul has no item for it.
import { child, childList, isLiteral, nameOf, optionalChild, type Node, type Span } from '../../syntax/parsing/node'
import { chainAt, type Chain, type ShortCircuit } from '../../syntax/parsing/short-circuits'
import { valueSite } from './counter-sites'
import type { CounterSite } from './plan'
import type { Cursor } from './walk'

/**
 * Returns the code after each link of the chain that ends at a cursor. A link that only reads a property gets nothing,
 * since its counter would have to wrap the object, which changes the messages of errors.
 */
export function skippableCodeAt(cursor: Cursor): (Span & { site: CounterSite })[] {
  const chain = chainAt(cursor.node, cursor.parent?.node)
  if (!chain || isAboutModule(chain)) return []
  const { links, steps, node } = chain
  const starts = links.map(link => steps.indexOf(link.node))
  return links.flatMap((link, index) => {
    const own = steps.slice(starts[index], starts[index + 1])
    const site = own.map(step => siteIn(cursor, step, link)).find(Boolean)
    const start = link.type === 'optional-call' ? link.operand.end : link.onward.start
    return site ? [{ start, end: node.end, site }] : []
  })
}

/** Vite reads the arguments in `import.meta.hot?.accept()`, and no test could run that call. */
function isAboutModule({ steps: [first] }: Chain): boolean {
  return optionalChild(first!, 'object')?.type === 'MetaProperty'
}

function siteIn(cursor: Cursor, step: Node, { type, operand }: ShortCircuit): CounterSite | undefined {
  if (type === 'logical-assignment')
    return valueSite(cursor, child(step, 'right'), operand.start === step.start ? nameOf(operand) : undefined)
  if (step.callee) {
    const [first] = childList(step, 'arguments')
    if (!first) return { kind: 'arguments', scope: cursor.scope, at: step.end - 1 }
    return valueSite(cursor, first.type === 'SpreadElement' ? child(first, 'argument') : first)
  }
  const key = step.computed ? child(step, 'property') : undefined
  return key && !isLiteral(key) ? valueSite(cursor, key) : undefined
}
