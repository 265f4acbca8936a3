import { groupBy } from '../../../platform/support/collections'
import { isNested, nodesIn, type CodeNode } from './code-tree'

const piecesCache = new WeakMap<CodeNode, number[]>()

/** The own code of each statement and expression in a node. Lone names, literals and blocks tell too little. */
function piecesIn(node: CodeNode): number[] {
  if (!piecesCache.has(node)) {
    const pieces = nodesIn(node).filter(
      inner => inner !== node && (inner.untouchedKey || !inner.children.every(isNested)),
    )
    piecesCache.set(
      node,
      pieces.map(({ own }) => own),
    )
  }
  return piecesCache.get(node)!
}

/** The share of their code that two nodes have in common, from 0 to 1. */
export function likeness(one: CodeNode, other: CodeNode): number {
  const [ours, theirs] = [piecesIn(one), piecesIn(other)]
  const unused = groupBy(theirs, own => own)
  const shared = ours.filter(own => unused.get(own)?.pop() !== undefined)
  return shared.length / Math.max(ours.length, theirs.length, 1)
}
