import type { Region, StatementRegion } from '../../syntax/regions/region'
import type { CountedItem } from '../pairing/counted-items'
import { InferredCounts } from './inferred-counts'
import type { RegionItems } from './region-items'

/** Why code counts as not run. With `unmeasured`, the data cannot show that it did. */
export type Reason = 'file' | 'function' | 'branch' | 'statement' | 'unmeasured'

export interface Outcome {
  /** Absent when the code ran. */
  reason?: Reason
  /** The outermost region that did not run. */
  cause?: Region
  /** The items that the outcome rests on. */
  evidence: CountedItem[]
  /** Whether a line that holds only this code counts as a line at all. An import that ran, for example, does not. */
  isCounted: boolean
}

export interface OutcomeInput {
  links: RegionItems
  isLoaded: boolean
  /**
   * The file is a Vue or Svelte component. Its compiler moves and removes statements, such as those that declare props.
   */
  isComponent: boolean
  /** The file's items were placed by comparing texts, so a function that has no item may just have lost it. */
  isMisplaced: boolean
  isIgnored: (region: Region) => boolean
}

const REASONS: Record<Region['kind'], Reason> = {
  'same': 'statement',
  'statement': 'statement',
  'function': 'function',
  'arm': 'branch',
  'went-on': 'branch',
  'block': 'branch',
  'markup': 'branch',
  'repeat': 'statement',
  'case-test': 'statement',
  'opaque': 'unmeasured',
}

const hasRun = ({ hits }: CountedItem): boolean => hits > 0
export const unmeasured = (cause?: Region): Outcome => ({ reason: 'unmeasured', cause, evidence: [], isCounted: true })

/** Decides whether each region of a source ran. When unsure, it did not. */
export class RegionOutcomes {
  private readonly outcomes = new Map<Region, Outcome>()
  private readonly inferred: InferredCounts

  constructor(
    regions: Region[],
    private readonly input: OutcomeInput,
  ) {
    this.inferred = new InferredCounts(input.links)
    for (const region of regions) this.outcomes.set(region, this.decide(region))
  }

  of(region: Region): Outcome {
    return this.outcomes.get(region)!
  }

  private decide(region: Region): Outcome {
    const { links, isLoaded, isIgnored } = this.input
    if (!region.parent) return { reason: isLoaded ? undefined : 'file', evidence: [], isCounted: !isLoaded }
    const outer = this.of(region.parent)
    if (outer.reason || region.kind === 'same' || isIgnored(region)) return outer
    if (region.kind === 'opaque') return links.innerItems(region).length ? outer : unmeasured(region)
    if (region.kind === 'repeat') return this.byCount(region, this.inferred.repeats(region), outer)
    if (region.kind === 'case-test') return this.byCount(region, this.inferred.timesTested(region), outer)

    const own = links.ownItems(region)
    if (region.kind === 'statement' && own[0]?.isAdded) return this.declarationOutcome(region, own[0], outer)
    if (own.length && !own.every(hasRun)) return this.missed(region, own)
    // The header of a function that is declared at the top level counts only as long as nothing calls it.
    const isCounted = outer.isCounted || region.kind !== 'function' || !region.isDeclaration
    return own.length ? { evidence: own, isCounted } : this.withoutOwnItem(region, outer, isCounted)
  }

  private withoutOwnItem(region: Region, outer: Outcome, isCounted: boolean): Outcome {
    const inner = this.input.links.innerItems(region)
    const ran = inner.filter(hasRun)
    if (region.kind === 'statement') {
      if (ran.length || region.isInert) return outer
      return this.byCount(region, this.inferred.timesReached(region, this.input.isComponent), outer)
    }
    if (region.kind === 'arm' && this.input.links.isUnconditional(region)) return outer
    if (ran.length) return { evidence: ran, isCounted }
    // A region whose inner items never ran is missed. That does not hold for an arm, which may have run without calling
    // the function in it.
    if (inner.length && region.kind !== 'arm') return this.missed(region, inner)

    const choice = 'choice' in region ? region.choice : undefined
    if (choice) return this.byCount(region, this.inferred.timesChosen(region, choice), outer)
    // In a script, an arm of a condition always has a counter, even if it is only a literal. If none was found, pairing
    // failed, and the arm is not known to have run.
    const isPlainArm = region.kind === 'arm' && region.branch.type !== 'AssignmentPattern' && !this.input.isComponent
    const mayHaveLostItem = isPlainArm || (region.kind === 'function' && this.input.isMisplaced)
    return region.isInert && !mayHaveLostItem ? { evidence: [], isCounted: false } : unmeasured(region)
  }

  private byCount(region: Region, times: number | undefined, outer: Outcome): Outcome {
    if (times === undefined) return unmeasured(region)
    return times > 0 ? outer : this.missed(region, [])
  }

  /**
   * Judges a declaration by the counter that this package added to it. Merged data from other tools lacks that counter,
   * so the items in and after the declaration can also show that it ran.
   */
  private declarationOutcome(region: StatementRegion, own: CountedItem, outer: Outcome): Outcome {
    if (hasRun(own)) return { evidence: [own], isCounted: outer.isCounted }
    const isShown = this.input.links.innerItems(region).some(hasRun) || this.inferred.timesReached(region, false)
    return isShown ? outer : this.missed(region, [own])
  }

  private missed(region: Region, evidence: CountedItem[]): Outcome {
    return { reason: REASONS[region.kind], cause: region, evidence, isCounted: true }
  }
}
