import { addMarkupRegions } from './markup-regions'
import { visit, type Node } from './node'
import type { Original } from './original'
import { RegionList, type Region } from './region'
import { addScriptRegions, addShortCircuitRegions } from './script-regions'
import { isTypeOnly } from './types'

/** The regions of a source: the module first, and each after the one that it depends on. */
export function regionsOf({ text, root }: Original, withShortCircuits = false): Region[] {
  const list = new RegionList()
  const module = list.add(undefined, { start: 0, end: text.length }, { kind: 'same' })
  if (!root) {
    list.add(module, module, { kind: 'opaque' })
    return list.regions
  }

  const inner = new Map<Node | undefined, Region>([[undefined, module]])
  visit(root, (node, parent) => {
    if (isTypeOnly(node)) return false
    let region = list.regionOf(node) ?? inner.get(parent)!
    if (root.type === 'Component') region = addMarkupRegions(list, node, parent, region)
    if (withShortCircuits) addShortCircuitRegions(list, node, parent, region)
    inner.set(node, addScriptRegions(list, node, parent, region))
  })
  return list.regions
}
