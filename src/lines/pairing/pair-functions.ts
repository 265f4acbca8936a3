import type { Node } from '../../syntax/parsing/node'
import { moveTo, type CountedItem } from './counted-items'
import { Pairs, type CompiledCandidate, type WrittenCandidate } from './pairs'
import type { WrittenFunction } from './written-items'
import type { WrittenSource } from './written-source'

/**
 * Pairs the compiled functions with those that the author wrote, and moves each item to its function. Returns the items
 * by their nodes.
 */
export function pairFunctions(
  items: CountedItem[],
  { regions, writtenItems, units, isIgnored, evidence }: WrittenSource,
): Map<Node, CountedItem> {
  const written = writtenItems.functions.map((fn): WrittenFunction & WrittenCandidate => ({
    ...fn,
    place: fn.body.start,
    isOptional: fn.isOptional || isIgnored(fn.start),
  }))
  const found = items.map((item): CompiledCandidate & { item: CountedItem } => {
    const [head, body] = [item.head, item.start].map(offset => (units.isMisleading(offset) ? undefined : offset))
    return { item, place: body ?? head, ...units.extentOf([item.head, item.start], item.end) }
  })
  const pairs = new Pairs(written, found, units, (fn, { item }) => evidence?.mayCount(item, fn) ?? true)

  const byName = new Map(written.flatMap(fn => (fn.isNamed ? [[fn.head, fn]] : [])))
  pairs.addFirst(({ item }) => byName.get(item.head))
  const byBlock = new Map(written.flatMap(fn => (fn.body.type === 'BlockStatement' ? [[fn.place, fn]] : [])))
  pairs.addOnly(({ item }) => byBlock.get(item.start))
  pairs.addInRuns()
  pairs.addInUnits()

  // Functions are still unpaired where a compiler has added or removed some. A compiled body that is mapped into a
  // written function is taken to be that function's.
  const byNode = new Map(written.map(fn => [fn.node, fn]))
  const byReturnedValue = new Map(written.map(fn => [units.tokenAt(fn.body.start), fn]))
  pairs.addOnly(({ item }) => {
    const region = regions.functionAt(item.start)
    return byReturnedValue.get(units.tokenAt(item.start)) ?? (region && byNode.get(region.node))
  })
  // An arrow's value without a mapping, such as JSX under Solid, takes that of the parameters.
  pairs.addFirst(({ item }) => {
    const region = regions.functionAt(item.start)
    const fn = region && byNode.get(region.node)
    const isInHead =
      fn &&
      fn.body.type !== 'BlockStatement' &&
      (fn.start < item.start || fn.body.type.startsWith('JSX')) &&
      item.start <= units.tokenAt(fn.body.start)
    return isInHead ? fn : undefined
  })
  pairs.addInRuns()
  pairs.addUnplaced()

  const links = new Map<Node, CountedItem>()
  for (const [{ item }, { node, body, head }] of pairs.partners) {
    moveTo(item, body, head)
    links.set(node, item)
  }
  return links
}
