import { allOf, type CountedBranch, type CountedItem } from '../../lines/pairing/counted-items'
import { CodeOutcomes } from '../../lines/what-ran/code-outcomes'
import { InferredCounts } from '../../lines/what-ran/inferred-counts'
import { groupBy } from '../../platform/support/collections'
import type { FileResult } from '../../record/model/file-result'
import type { Original } from '../../syntax/parsing/original'
import type { MarkupChoice, Region } from '../../syntax/regions/region'
import { codeOf } from './unreported-hits'

/** How often some code ran, and the items that show it. */
export interface Sighting {
  hits: number
  items: CountedItem[]
}

const sightingOf = (items: CountedItem[]): Sighting => ({ hits: Math.min(...items.map(({ hits }) => hits)), items })

export const placeOfRegion = ({ kind, start, end }: Region): string => `${kind} ${start} ${end}`

/** One compiled form of a source, with its items arranged by the code that they count. */
export class PairedResult {
  readonly code: CodeOutcomes
  /** Every counter, reported or not, and the reported items that add several up. */
  readonly items: CountedItem[]
  readonly branchOf: Map<CountedItem, CountedBranch>
  private readonly groups: Map<string, CountedItem[]>

  constructor(result: FileResult, original: Original) {
    this.code = new CodeOutcomes(result, original, { ignoreClassMethods: [] })
    const { items, generatedFunctions } = this.code.file
    this.items = [...new Set([...allOf(items), ...generatedFunctions])]
    this.branchOf = new Map(items.branches.flatMap(branch => branch.arms.map(arm => [arm, branch])))
    this.groups = groupBy(this.items, item => this.identityOf(item))
  }

  /** Finds the item that counts the same code as one of another result. */
  twinOf(item: CountedItem, other: PairedResult): CountedItem | undefined {
    const identity = other.identityOf(item)
    const [ours = [], theirs] = [this.groups.get(identity), other.groups.get(identity)!]
    if (ours.length === theirs.length) return ours[theirs.indexOf(item)]
    // The two forms have different numbers of items here. Only the least of the hits is certain.
    return ours.toSorted((a, b) => a.hits - b.hits)[0]
  }

  /** How often an arm of a `v-if` or `{#if}` was taken. A server's code has an `if` there, and a browser's a `?:`. */
  timesChosen(choice: MarkupChoice): Sighting | undefined {
    const { links, file } = this.code
    const items = links.choiceArm(choice)
    if (items.length) return sightingOf(items)
    const region = file.regions.all.find(
      region => region.kind === 'markup' && region.choice?.head.start === choice.head.start,
    )
    const hits = region && new InferredCounts(links).timesChosen(region, choice)
    return hits === undefined ? undefined : { hits: Math.max(hits, 0), items: [] }
  }

  /** How often the source at an offset ran. Without a counter of its own, code that ran counts as run once. */
  timesAt(offset: number): Sighting | undefined {
    const [span] = this.code.judgedSpansIn({ start: offset, end: offset + 1 })
    return this.timesJudged(span?.region ?? this.code.ownerAt(offset), span?.outcome)
  }

  timesJudged(region: Region, outcome = this.code.regions.of(region)): Sighting | undefined {
    if (outcome.reason) return undefined
    if (!outcome.evidence.length) {
      // Static markup has no counter, and may never have been rendered. The top level ran if anything else did.
      const isTopLevel = outcome === this.code.regions.of(this.code.file.regions.module)
      return isTopLevel && this.items.some(({ hits }) => hits) ? { hits: 1, items: [] } : undefined
    }
    let counted = region
    while (counted.kind === 'same' && !counted.isCached && counted.parent) counted = counted.parent
    if (this.code.links.ownItems(counted).length) return sightingOf(outcome.evidence)
    // Evidence that was inherited from the code around does not show which tests ran this code.
    const isInherited = !!counted.parent && outcome === this.code.regions.of(counted.parent)
    return { hits: 1, items: isInherited ? [] : outcome.evidence }
  }

  private identityOf(item: CountedItem): string {
    const branch = this.branchOf.get(item)
    const arm = branch ? `${branch.type} ${branch.arms.findIndex(arm => arm === item)} ${branch.arms.length}` : ''
    if (item.isPaired) return `${codeOf(item)} ${arm}`
    // Vue's cache of a handler is mapped to the handler by a dev server, and to its attribute by a build.
    const place = branch?.type === 'binary-expr' ? this.code.original.lines.lineAt(item.start) : item.start
    return `generated ${item.kind} ${place} ${arm} ${item.isSum}`
  }
}
