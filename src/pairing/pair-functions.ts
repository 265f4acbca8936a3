import { contains, type Node } from '../syntax/node'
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
    return { mark, start: head, place: body ?? head }
  })
  const pairs = new Pairs(written, found, units)

  const byBlock = new Map(written.flatMap(item => (item.body.type === 'BlockStatement' ? [[item.place, item]] : [])))
  pairs.addFirst(({ mark }) => byBlock.get(mark.start))
  const byName = new Map(written.flatMap(item => (item.isNamed ? [[item.head, item]] : [])))
  pairs.addFirst(({ mark }) => byName.get(mark.head))
  pairs.addInRuns()
  pairs.addInUnits()

  // A compiler has added or removed functions here. What starts in the author's function is still a part of it.
  const byNode = new Map(written.map(item => [item.node, item]))
  pairs.addFirst(({ mark }) => {
    const region = regions.functionAt(mark.start)
    return region && contains(region, mark.start) ? byNode.get(region.node) : undefined
  })
  pairs.addInRuns()

  const links = new Map<Node, Mark>()
  for (const [{ mark }, { node, body, head }] of pairs.partners) {
    moveTo(mark, body, head)
    links.set(node, mark)
  }
  return links
}
