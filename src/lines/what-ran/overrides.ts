// Outcomes that override those of the regions. Where the syntax cannot explain an item, the item decides for the text
// that it is mapped to.
import type { Exclusions } from '../../syntax/hints/exclusions'
import { bySpan, child, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { armsInPlace, type CountedItem } from '../pairing/counted-items'
import { ItemIndex } from '../pairing/item-index'
import type { PairedFile } from '../pairing/pair-with-source'
import type { RegionOutcomes, Outcome } from './region-outcomes'

/**
 * Finds the deferred expressions that never ran. Solid and Svelte wrap an expression in a function that runs only when
 * its value is needed, and a short circuit skips the code after it. The statement of such code is one that this package
 * added, or one in a compiler's function. A component's function has no item, so `isForUiCompiler` has to say that the
 * file may have them.
 */
export function deferredStatements(
  { items, units, regions }: PairedFile,
  outcomes: RegionOutcomes,
  isForUiCompiler: boolean,
): Set<CountedItem> {
  const isIdle = ({ isPaired, hits }: CountedItem): boolean => !isPaired && !hits
  const withIdleFunction = new Set(items.functions.filter(isIdle).map(({ start }) => units.at(start)))
  const ran = new ItemIndex(items.statements.filter(({ hits }) => hits > 0))
  const ranIn = ({ start, end }: Span): CountedItem[] => ran.within({ start, end: Math.max(end, start + 1) })
  // Data from another tool lacks the added counter, but has those of the statements inside its code.
  const isSkipped = (item: CountedItem): boolean =>
    !outcomes.of(regions.ownerAt(item.start)).reason &&
    !ranIn(item).some(({ start, isPaired, isAdded }) => (start === item.start ? isAdded : isPaired))
  const isPutOff = (item: CountedItem): boolean =>
    (isForUiCompiler || (withIdleFunction.has(units.at(item.start)) && units.touchesJsx(item))) && !ranIn(item).length
  const isDeferred = (item: CountedItem): boolean => (item.isAdded ? isSkipped(item) : isPutOff(item))
  return new Set(items.statements.filter(item => isIdle(item) && isDeferred(item)))
}

/**
 * Returns, for each offset in a deferred expression or in source that could not be parsed, the outcome of the innermost
 * item there.
 */
export function overridesOf(
  { regions, items: { statements, functions, branches } }: PairedFile,
  outcomes: RegionOutcomes,
  deferred: Set<CountedItem>,
): (Outcome | undefined)[] {
  const overrides = new Array<Outcome | undefined>(regions.module.end)
  const outermostFirst = [...statements, ...functions, ...branches.flatMap(armsInPlace)].sort(
    (a, b) => bySpan(a, b) || b.hits - a.hits,
  )
  for (const item of outermostFirst) {
    const region = regions.ownerAt(item.start)
    if (outcomes.of(region).reason || (region.kind !== 'opaque' && !deferred.has(item))) continue
    const reason = item.kind === 'arm' ? 'branch' : item.kind
    overrides.fill(
      { reason: item.hits ? undefined : reason, evidence: [item], isCounted: true },
      item.start,
      Math.min(Math.max(item.end, item.start + 1), region.end),
    )
  }
  // The item of the code around a script without counters says nothing of that script.
  for (const region of regions.all)
    if (region.kind === 'opaque' && outcomes.of(region).cause === region)
      overrides.fill(undefined, region.start, region.end)
  return overrides
}

/**
 * Finds the test of each `if` that has a statement item but no branch. Those tests are marked as not known to have run,
 * since nothing else would show that the arms are unmeasured.
 */
export function uncountedConditions({ regions, links }: PairedFile, hints: Exclusions, { lines }: Original): Span[] {
  return regions.statements.flatMap(({ node }) => {
    if (node.type !== 'IfStatement' || !links.statements.has(node) || links.ifs.has(node)) return []
    const start = lines.positionAt(node.start)
    const isHinted = hints.covers(start) || [0, 1].some(arm => hints.leavesOutArm(start, arm))
    return isHinted ? [] : [child(node, 'test')]
  })
}
