// A plugin may work a value out as it compiles, as StyleX does, so that its declaration or `return` has no partner. It
// counts as often as the program is known to have passed its place. Any other statement that is gone has not run.
import type { CountedItem } from '../../lines/pairing/counted-items'
import type { PairedFile } from '../../lines/pairing/pair-with-source'
import { isField } from '../../syntax/parsing/node'
import { isStatementRegion, type Region } from '../../syntax/regions/region'
import type { CounterSite, Plan } from '../instrument/plan'
import { idOf } from './counter-ids'

const GIVES_VALUE = /^(VariableDeclarator|ReturnStatement)$/

/** By the start of each such statement, a place in the compiled code that shows that it was passed. */
export function sitesForValues({ regions, links }: PairedFile, compiled: Plan): Map<number, CounterSite> {
  const armSites = compiled.branches.flatMap(({ arms, sites }) => arms.map((_, arm) => sites[arm]))
  function entryOf(region: Region): CounterSite | undefined {
    if (region.kind === 'function') return compiled.functions[idOf(links.functions.get(region.node))]?.site
    let arm: CountedItem | undefined
    if (region.kind === 'arm') arm = links.arms.get(region.node)
    if (region.kind === 'block' && region.choice) arm = links.ifs.get(region.choice.statement)?.[region.choice.arm]
    return armSites[idOf(arm)]
  }

  const sites = new Map<number, CounterSite>()
  for (const region of regions.all) {
    const steps = region.children.filter(isStatementRegion).filter(({ node }) => !isField(node))
    const entry = entryOf(region)
    let next: CounterSite | undefined = region.parent
      ? undefined
      : { kind: 'end', scope: 'module', at: compiled.bodyEnd }
    for (const step of steps.toReversed()) {
      const site = (step === steps[0] ? entry : undefined) ?? next
      if (site && GIVES_VALUE.test(step.node.type)) sites.set(step.valueStart, site)
      next = compiled.statements[idOf(links.statements.get(step.node))]?.site ?? next
    }
    // The value of an arrow has no region.
    if (region.kind === 'function' && entry) sites.set(region.bodyStart, entry)
  }
  return sites
}
