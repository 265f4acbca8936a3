import type { Node } from '../syntax/node'
import { moveTo, type Mark } from './marks'
import { Pairs, type Found, type Written } from './pairs'
import type { Source } from './source'
import type { WrittenFunction } from './written-items'

/** Moves the marks of the author's functions to them, and returns them by their nodes. */
export function pairFunctions(marks: Mark[], { regions, items, units, isIgnored }: Source): Map<Node, Mark> {
  const written = items.functions.map((item): WrittenFunction & Written => ({
    ...item,
    place: item.body.start,
    isOptional: item.isOptional || isIgnored(item.start),
  }))
  const found = marks.map((mark): Found & { mark: Mark } => {
    const [head, body] = [mark.head, mark.start].map(offset => (units.isMisleading(offset) ? undefined : offset))
    return { mark, place: body ?? head, ...units.extentOf([mark.head, mark.start], mark.end) }
  })
  const pairs = new Pairs(written, found, units)

  const byName = new Map(written.flatMap(item => (item.isNamed ? [[item.head, item]] : [])))
  pairs.addFirst(({ mark }) => byName.get(mark.head))
  const byBlock = new Map(written.flatMap(item => (item.body.type === 'BlockStatement' ? [[item.place, item]] : [])))
  pairs.addOnly(({ mark }) => byBlock.get(mark.start))
  pairs.addInRuns()
  pairs.addInUnits()

  // A compiler has added or removed functions here. A body that starts in the author's function is still its own.
  const byNode = new Map(written.map(item => [item.node, item]))
  const byReturnedValue = new Map(written.map(item => [units.tokenAt(item.body.start), item]))
  pairs.addOnly(({ mark }) => {
    const region = regions.functionAt(mark.start)
    return byReturnedValue.get(units.tokenAt(mark.start)) ?? (region && byNode.get(region.node))
  })
  pairs.addInRuns()
  pairs.addUnplaced()

  const links = new Map<Node, Mark>()
  for (const [{ mark }, { node, body, head }] of pairs.partners) {
    moveTo(mark, body, head)
    links.set(node, mark)
  }
  return links
}
