import { child, isField, nameOf, type Node } from '../../syntax/parsing/node'
import { jumpsOutOf, mayThrow } from '../../syntax/regions/jumps'
import { isStatementRegion, type Choice, type Region, type StatementRegion } from '../../syntax/regions/region'
import type { RegionItems } from './region-items'

/**
 * Works out the least number of times that code without a counter ran, from the counts around it. Each method returns
 * undefined when that cannot be known.
 */
export class InferredCounts {
  constructor(private readonly links: RegionItems) {}

  /**
   * Returns how often a statement without a counter was reached, given that the region around it ran. Unless
   * `trustsEarlier`, the answer is unknown when an earlier statement may have thrown.
   */
  timesReached(statement: StatementRegion, trustsEarlier: boolean): number | undefined {
    const parent = statement.parent!
    if (isField(statement.node)) return this.timesInitialized(statement, parent.children.filter(isStatementRegion))
    const steps = parent.children.filter(isStatementRegion).filter(({ node }) => !isField(node))
    if (steps.some(step => step.start > statement.start && this.hitsOf(step))) return 1

    const earlier = steps.filter(({ start }) => start < statement.start)
    const from = earlier.findLastIndex(step => this.hitsOf(step) !== undefined)
    const entries = from < 0 ? (this.hitsOf(parent) ?? 1) : this.hitsOf(earlier[from]!)
    const between = earlier.slice(Math.max(from, 0))
    const times = this.less(
      entries,
      between.flatMap(({ node }) => jumpsOutOf(node)),
    )
    return times && !trustsEarlier && between.some(({ node }) => mayThrow(node)) ? undefined : times
  }

  repeats({ loop, body, label }: Region & { kind: 'repeat' }): number | undefined {
    const rounds = body.children
      .filter(isStatementRegion)
      .map(step => this.hitsOf(step))
      .find(hits => hits !== undefined)
    const isNextRound = (jump: Node): boolean =>
      jump.type === 'ContinueStatement' && (!jump.label || nameOf(child(jump, 'label')) === label)
    return this.less(
      rounds,
      jumpsOutOf(child(loop, 'body')).filter(jump => !isNextRound(jump)),
    )
  }

  /** Returns how often the test of a `case` was evaluated: each time that no earlier case matched. */
  timesTested({ statement, cases, index }: Region & { kind: 'case-test' }): number | undefined {
    const arms = statement.children.filter(arm => arm.kind === 'arm').slice(0, cases.length)
    const hits = arms.map(arm => this.hitsOf(arm) ?? NaN)
    let times = this.hitsOf(statement) ?? NaN
    for (let earlier = 0; earlier < index; earlier++) {
      const fallsIn = earlier ? (this.less(hits[earlier - 1], jumpsOutOf(cases[earlier - 1]!)) ?? 0) : 0
      if (cases[earlier]!.test) times -= hits[earlier]! - fallsIn
    }
    return Number.isNaN(times) ? undefined : times
  }

  /**
   * Returns how often an arm that has no item was taken: as often as the branch was reached, less the hits of the other
   * arm.
   */
  timesChosen(region: Region, choice: Choice): number | undefined {
    const [other] = this.links.choiceArm({ ...choice, arm: choice.arm ? 0 : 1 })
    const reached =
      other && ((choice.arm ? this.links.statementOf(other)?.hits : undefined) ?? this.timesRun(region.parent!))
    return reached === undefined ? undefined : reached - other!.hits
  }

  private timesRun(region: Region): number | undefined {
    const items = this.links.ownItems(region)
    if (items.length) return Math.min(...items.map(({ hits }) => hits))
    if (region.kind === 'markup' && region.choice) return this.timesChosen(region, region.choice)
    return region.kind === 'same' && region.parent && !region.isCached ? this.timesRun(region.parent) : undefined
  }

  /**
   * Returns how often a field got its value. A static field ran with its class, and an instance field ran if a later
   * one did.
   */
  private timesInitialized(field: StatementRegion, siblings: StatementRegion[]): number | undefined {
    if (field.node.static) return 1
    const isLike = ({ node, start }: StatementRegion): boolean => isField(node) && !node.static && start > field.start
    return siblings
      .filter(isLike)
      .map(other => this.hitsOf(other))
      .find(hits => hits !== undefined)
  }

  private less(entries: number | undefined, jumps: Node[]): number | undefined {
    const taken = jumps.map(jump => this.hitsOf(this.links.ownerAt(jump.start)))
    if (entries === undefined || taken.includes(undefined)) return undefined
    return Math.max(
      0,
      taken.reduce((left: number, hits) => left - hits!, entries),
    )
  }

  private hitsOf(region: Region): number | undefined {
    return this.links.ownItems(region)[0]?.hits
  }
}
