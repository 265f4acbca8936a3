// Where the syntax does not explain an item, it speaks for the text that it is mapped to.
import type { Exclusions } from '../hints/exclusions'
import { armsInPlace, type CountedItem } from '../pairing/counted-items'
import { ItemIndex } from '../pairing/item-index'
import type { PairedFile } from '../pairing/pair-with-source'
import { bySpan, child, type Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import type { RegionVerdicts, Verdict } from './region-verdicts'

/**
 * Solid and Svelte put off an expression until it is needed, by making a function of it. These are the statements of
 * such functions that never ran. Where `sourceOnly` leaves the function out, only the type of file tells.
 */
export function deferredStatements({ items, units }: PairedFile, isForUiCompiler: boolean): Set<CountedItem> {
  const isIdle = ({ isPaired, hits }: CountedItem): boolean => !isPaired && !hits
  const withIdleFunction = new Set(items.functions.filter(isIdle).map(({ start }) => units.at(start)))
  const ran = new ItemIndex(items.statements.filter(({ hits }) => hits > 0))
  const isDeferred = ({ start, end }: CountedItem): boolean =>
    (isForUiCompiler || (withIdleFunction.has(units.at(start)) && units.touchesJsx({ start, end }))) &&
    !ran.within({ start, end: Math.max(end, start + 1) }).length
  return new Set(items.statements.filter(item => isIdle(item) && isDeferred(item)))
}

/** By offset, the verdict on deferred expressions and on source that could not be parsed. */
export function overridesOf(
  { regions, items: { statements, functions, branches } }: PairedFile,
  verdicts: RegionVerdicts,
  deferred: Set<CountedItem>,
): (Verdict | undefined)[] {
  const overrides = new Array<Verdict | undefined>(regions.module.end)
  const outermostFirst = [...statements, ...functions, ...branches.flatMap(armsInPlace)].sort(
    (a, b) => bySpan(a, b) || b.hits - a.hits,
  )
  for (const item of outermostFirst) {
    const region = regions.ownerAt(item.start)
    if (verdicts.of(region).reason || (region.kind !== 'opaque' && !deferred.has(item))) continue
    const reason = item.kind === 'arm' ? 'branch' : item.kind
    overrides.fill(
      { reason: item.hits ? undefined : reason, evidence: [item], isCounted: true },
      item.start,
      Math.min(Math.max(item.end, item.start + 1), region.end),
    )
  }
  return overrides
}

/** The test of each `if` that has a statement and no arms. Nothing else would show that its `else` is unknown. */
export function uncountedConditions({ regions, links }: PairedFile, hints: Exclusions, { lines }: Original): Span[] {
  return regions.statements.flatMap(({ node }) => {
    if (node.type !== 'IfStatement' || !links.statements.has(node) || links.ifs.has(node)) return []
    const start = lines.positionAt(node.start)
    const isHinted = hints.covers(start) || [0, 1].some(arm => hints.leavesOutArm(start, arm))
    return isHinted ? [] : [child(node, 'test')]
  })
}
