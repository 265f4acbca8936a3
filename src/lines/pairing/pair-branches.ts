import { groupBy } from '../../platform/support/collections'
import { child, contains, type Node } from '../../syntax/parsing/node'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'
import { armsInPlace, moveTo, type CountedBranch, type CountedItem } from './counted-items'
import type { MapUnits } from './map-units'
import { Pairs, type CompiledCandidate, type WrittenCandidate } from './pairs'
import type { WrittenBranch } from './written-items'
import type { WrittenSource } from './written-source'

export interface ArmsByNode {
  /** The item of each arm of an expression, each default value and each `case`, by its node. */
  arms: Map<Node, CountedItem>
  /** The "went on" arm of each short circuit, by its node. */
  wentOn: Map<Node, CountedItem>
  /** The two arms of each `if`, by its node. */
  ifs: Map<Node, (CountedItem | undefined)[]>
}

type Branch = WrittenBranch & WrittenCandidate

interface FoundBranch extends CompiledCandidate {
  items: CountedBranch
  /** For each arm of the compiled branch, the index of the written arm. Absent when the two lists correspond. */
  armIndexes?: number[]
}

/** An arm of a written branch. */
interface ArmOf {
  branch: Branch
  index: number
}

type BranchPairs = Pairs<Branch, FoundBranch>
type ArmFinder = (item: CountedItem) => ArmOf[]

/** Pairs the compiled branches with those that the author wrote, and moves each arm's item to its code. */
export function pairBranches(
  items: CountedBranch[],
  { writtenItems, units, isIgnored, evidence }: WrittenSource,
): ArmsByNode {
  const written = writtenItems.branches.map((entry): Branch => ({
    ...entry,
    armCount: entry.type === 'if' ? undefined : entry.arms.length,
    place: entry.start,
    isOptional: isIgnored(entry.start) || entry.arms.every(({ start }) => isIgnored(start)),
  }))
  const found = items.filter(({ arms }) => !evidence?.isNullCheck(arms[0]!)).map(branch => toFound(branch, units))
  const pairs = new Pairs(
    written,
    found,
    units,
    (branch, { items }) => evidence?.mayCount(items.arms[0]!, branch) ?? true,
  )
  const armsAt = armFinder(written, units)

  const ifsByStart = new Map(written.flatMap(branch => (branch.type === 'if' ? [[branch.start, branch]] : [])))
  pairs.addFirst(({ items: { type, start } }) => (type === 'if' ? ifsByStart.get(start) : undefined))
  addExactBranches(pairs, armsAt)
  pairs.addInRuns()
  pairs.addInUnits()
  addByOneArm(pairs, armsAt)
  pairs.addInUnits()
  pairs.addInRuns()
  pairs.addUnplaced()

  const links: ArmsByNode = { arms: new Map(), wentOn: new Map(), ifs: new Map() }
  for (const [entry, branch] of pairs.partners) linkArms(entry, branch, links)
  linkLoweredArms(pairs, armsAt, links)
  return links
}

function toFound(items: CountedBranch, units: MapUnits): FoundBranch {
  const { type, arms } = items
  const start = units.isMisleading(items.start) ? undefined : items.start
  // The last arm locates a branch better than its start, which in a template may be mapped to another attribute.
  const lastArm = type === 'if' || type === 'switch' ? undefined : arms.findLast(arm => !units.isMisleading(arm.start))
  const extent = units.extentOf([items.start, ...arms.map(arm => arm.start)], Math.max(...arms.map(({ end }) => end)))
  return { items, type, armCount: type === 'if' ? undefined : arms.length, place: lastArm?.start ?? start, ...extent }
}

/** Finds the written arms that start with the token that an item is mapped to. */
function armFinder(written: Branch[], units: MapUnits): ArmFinder {
  const starts = written.flatMap(branch =>
    branch.arms.flatMap(({ start, otherStarts = [] }, index) =>
      [...new Set([start, ...otherStarts].map(offset => units.tokenAt(offset)))].map(token => ({
        branch,
        index,
        token,
      })),
    ),
  )
  const byToken = groupBy(starts, ({ token }) => token)
  return ({ start }) => byToken.get(units.tokenAt(start)) ?? []
}

/**
 * Pairs each compiled branch whose arms all start where the arms of one written branch do. It may have fewer arms than
 * that one: hints and constants remove arms, and under `sourceOnly` a cast splits a chain.
 */
function addExactBranches(pairs: BranchPairs, armsAt: ArmFinder): void {
  const claims = pairs.unpairedFound.flatMap(found => {
    const { type, arms } = found.items
    if (type === 'if' || !arms[0] || isShortCircuitType(type)) return []
    return armsAt(arms[0]).flatMap(({ branch }) => {
      const indexes = arms.map(arm => armsAt(arm).find(written => written.branch === branch)?.index ?? -1)
      const isExact = branch.type === type && indexes.every((index, at) => index > (indexes[at - 1] ?? -1))
      return isExact ? [{ found, branch, indexes }] : []
    })
  })
  const byArms = groupBy(claims, ({ branch, indexes }) => `${branch.start} ${branch.end} ${indexes.join()}`)
  const byFound = groupBy(claims, ({ found }) => found)
  for (const [claim, rival] of byArms.values()) {
    const { found, branch, indexes } = claim!
    if (rival || byFound.get(found)!.length > 1) continue
    found.armIndexes = indexes
    pairs.add(branch, found)
  }
}

/**
 * Pairs branches that share one arm's start. This finds the author's branches where a compiler has added or removed
 * others, so that their order is of no use.
 */
function addByOneArm(pairs: BranchPairs, armsAt: ArmFinder): void {
  const unpaired = pairs.unpairedWritten
  pairs.addFirst(({ items, armCount }) => {
    const shared = items.arms.flatMap((item, index) => armsAt(item).filter(arm => arm.index === index))
    const fits = ({ branch, index }: ArmOf): boolean =>
      branch.type === items.type && branch.armCount === armCount && items.start < branch.arms[index]!.start
    return shared.find(arm => fits(arm) && !mayBeOuter(items, arm.branch, unpaired))?.branch
  })
}

/**
 * Whether a compiled branch may be an unpaired written one around `inner`, and not `inner` itself. An arm that starts
 * with a constant is mapped to the first name in it, and that name may start an arm of the inner branch.
 */
function mayBeOuter({ start }: CountedBranch, inner: Branch, unpaired: Branch[]): boolean {
  const isAround = (outer: Branch): boolean => outer !== inner && outer.start <= inner.start && inner.end <= outer.end
  return start < inner.start && unpaired.some(isAround)
}

function linkArms({ items, armIndexes }: FoundBranch, branch: Branch, links: ArmsByNode): void {
  items.node = branch.node
  if (branch.type === 'if') return linkIfArms(items, branch, links)
  const byNode = isShortCircuitType(branch.type) ? links.wentOn : links.arms
  items.arms.forEach((item, index) => {
    const arm = branch.arms[armIndexes?.[index] ?? index]!
    moveTo(item, arm)
    if (arm.node && !byNode.has(arm.node)) byNode.set(arm.node, item)
  })
}

/**
 * Records the items of an `if`'s two arms. Istanbul gives the first arm, and a missing `else`, the span of the whole
 * statement. A hint may have removed either arm.
 */
function linkIfArms({ arms }: CountedBranch, { node, arms: [whole, alternate] }: Branch, links: ArmsByNode): void {
  const both: (CountedItem | undefined)[] = []
  arms.forEach((item, index) => {
    const isElse = arms.length > 1 ? index > 0 : item.isMissingElse || item.start >= child(node, 'consequent').end
    moveTo(item, (isElse && alternate) || whole!)
    both[Number(isElse)] = item
  })
  links.ifs.set(node, both)
}

/**
 * For an older target, `??` and default values are compiled to branches of another type. One arm of such a branch is
 * the author's code, and this links that arm.
 */
function linkLoweredArms(pairs: BranchPairs, armsAt: ArmFinder, links: ArmsByNode): void {
  const unpaired = pairs.unpairedWritten
  for (const { items } of pairs.unpairedFound) {
    for (const item of armsInPlace(items)) {
      const arm = armsAt(item)
        .filter(({ branch, index }) => branch.type === 'default-arg' || (branch.type === 'binary-expr' && index > 0))
        .filter(({ branch }) => !mayBeOuter(items, branch, unpaired))
        .map(({ branch, index }) => branch.arms[index]!)
        .find(arm => !links.arms.has(arm.node!) && !contains(arm, items.start))
      if (!arm) continue
      moveTo(item, arm)
      links.arms.set(arm.node!, item)
    }
  }
}
