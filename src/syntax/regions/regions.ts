import { embeddedScripts } from '../parsing/embedded-scripts'
import { childList, contains, visit, type Node } from '../parsing/node'
import type { Original } from '../parsing/original'
import { isTypeOnly } from '../parsing/types'
import { addMarkupRegions } from './markup-regions'
import { isStatementRegion, RegionList, type FunctionRegion, type Region, type StatementRegion } from './region'
import { addScriptRegions, addShortCircuitRegions } from './script-regions'

/** The regions of a source, and which of them holds each offset. */
export class Regions {
  readonly module: Region
  readonly statements: StatementRegion[]
  private readonly owners: Uint32Array

  constructor(
    /** The module comes first, and each other region after its parent. */
    readonly all: Region[],
  ) {
    this.module = all[0]!
    this.statements = all.filter(isStatementRegion)
    this.owners = new Uint32Array(this.module.end + 1)
    all.forEach(({ start, end }, index) => this.owners.fill(index, start, end))
  }

  /** The innermost region at an offset. */
  ownerAt(offset: number): Region {
    return this.all[this.owners[offset] ?? 0]!
  }

  /** The innermost function at an offset, unless the offset is in one of its statements. */
  functionAt(offset: number): FunctionRegion | undefined {
    let region: Region | undefined = this.ownerAt(offset)
    while (region && region.kind !== 'function' && region.kind !== 'statement') region = region.parent
    return region?.kind === 'function' ? region : undefined
  }
}

export function regionsOf({ text, root }: Original, withShortCircuits = false): Regions {
  const list = new RegionList()
  const module = list.add(undefined, { start: 0, end: text.length }, { kind: 'same' })
  if (!root) {
    const whole = list.add(module, module, { kind: 'opaque' })
    // A compiler may pass a script on as text, as Astro does for the browser.
    for (const script of embeddedScripts(text)) list.add(whole, script, { kind: 'opaque' })
    return new Regions(list.regions)
  }

  const inner = new Map<Node | undefined, Region>([[undefined, module]])
  visit(root, (node, parent) => {
    if (isTypeOnly(node)) return false
    let region = list.regionOf(node) ?? inner.get(parent)!
    if (root.type === 'Component') region = addMarkupRegions(list, node, parent, region)
    if (withShortCircuits) addShortCircuitRegions(list, node, parent, region)
    inner.set(node, addScriptRegions(list, node, parent, region))
  })
  const svelteMarkup = childList(root, 'fragment')
  for (const script of svelteMarkup.length ? embeddedScripts(text) : [])
    if (svelteMarkup.some(node => contains(node, script.start))) list.add(module, script, { kind: 'opaque' })
  return new Regions(list.regions)
}
