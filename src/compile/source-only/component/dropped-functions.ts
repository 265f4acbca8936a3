import { ItemIndex } from '../../../lines/pairing/item-index'
import type { PairedFile } from '../../../lines/pairing/pair-with-source'
import { writtenItemsOf } from '../../../lines/pairing/written-items'
import type { Items } from '../../../record/model/items'
import { bySpan, contains, spanOf, type Node, type Span } from '../../../syntax/parsing/node'
import type { AuthoredItems } from './authored-items'

/**
 * The items of the functions that a compiler has left out, as it does with handlers and effects for a server. They have
 * no counter, and have not run.
 */
export function droppedFunctions(authored: AuthoredItems, { regions }: PairedFile, root: Node): Items {
  const { functions, branches } = writtenItemsOf(root, false)
  const counted = new ItemIndex([
    ...authored.statements.values(),
    ...Array.from(authored.functions.values(), ({ body }) => body),
  ])
  const bodies: Span[] = []
  for (const { body } of functions.filter(({ isOptional }) => !isOptional).sort(bySpan))
    if (!counted.within(body).length && !(bodies[0] && contains(bodies.at(-1)!, body.start))) bodies.push(body)

  const inBodies = <Item extends Span>(items: Item[]): Item[] => {
    const index = new ItemIndex(items)
    return bodies.flatMap(body => index.within(body))
  }
  const dropped = inBodies(functions.map(fn => ({ ...fn, ...spanOf(fn.body) })))
  const statements = regions.statements.flatMap(({ valueStart: start, end, isDeclaration }) =>
    isDeclaration ? [] : { start, end },
  )
  return {
    statements: inBodies([...statements, ...dropped.filter(({ body }) => body.type !== 'BlockStatement').map(spanOf)]),
    functions: dropped.map(({ head, body }) => ({ decl: { start: head, end: head + 1 }, body: spanOf(body) })),
    branches: inBodies(branches).map(({ type, arms, ...span }) => ({
      type,
      ...spanOf(span),
      arms: type === 'if' ? [arms[0], arms[1]] : arms,
    })),
  }
}
