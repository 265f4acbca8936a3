import { optionalChild } from '../../syntax/parsing/node'
import type { Choice, Region } from '../../syntax/regions/region'
import { armsInPlace, type CountedItem } from '../pairing/counted-items'
import { ItemIndex } from '../pairing/item-index'
import { MarkupItems } from '../pairing/markup-items'
import type { PairedFile } from '../pairing/pair-with-source'

/** Gives each region of a source the items that count it. */
export class RegionItems {
  private readonly markup: MarkupItems
  private readonly paired: ItemIndex<CountedItem>
  private readonly all: ItemIndex<CountedItem>

  constructor(private readonly file: PairedFile) {
    const { statements, functions, branches } = file.items
    const items = [...statements, ...functions, ...branches.flatMap(armsInPlace)]
    this.all = new ItemIndex(items)
    this.paired = new ItemIndex(items.filter(({ isPaired }) => isPaired))
    this.markup = new MarkupItems(file)
  }

  /** The innermost region at an offset. */
  ownerAt(offset: number): Region {
    return this.file.regions.ownerAt(offset)
  }

  /** Returns the items that count the region itself, if it has any. The region ran if all of them did. */
  ownItems(region: Region): CountedItem[] {
    const { statements, functions, arms, wentOn } = this.file.links
    switch (region.kind) {
      case 'statement':
        return listOf(statements.get(region.node))
      case 'function':
        return listOf(functions.get(region.node))
      case 'arm':
        return listOf(arms.get(region.node))
      case 'went-on':
        return listOf(wentOn.get(region.node))
      case 'block':
        return this.choiceArm(region.choice)
      case 'markup':
        return this.markup.ownItems(region)
      default:
        return []
    }
  }

  /** The items inside a region, in order. If one of them ran, so did the region. */
  innerItems(region: Region): CountedItem[] {
    if (region.kind === 'markup') return this.markup.innerItems(region)
    if (region.kind === 'opaque') return this.all.within(region)
    const items = this.paired.within(region.kind === 'function' ? { ...region, start: region.bodyStart } : region)
    // An item that reaches beyond the region is not inside it. The statement of a declaration starts at its value,
    // which may also be where an arm starts.
    return items.filter(({ end }) => end <= region.end)
  }

  /**
   * Whether a compiler has removed the constant condition before an arm, as in `true && work()`, so that the arm always
   * runs.
   */
  isUnconditional({ branch, start, end }: Region & { kind: 'arm' }): boolean {
    const condition = optionalChild(branch, 'test') ?? optionalChild(branch, 'left')
    if (!condition || branch.type === 'AssignmentPattern') return false
    const first = this.file.units.tokenAt(condition.start)
    const folded = this.file.folded.find(folded => folded.start <= first && start <= folded.end && folded.end < end)
    // If an arm's item lies in the folded span, the removed condition was inside this arm, and the arm itself is still
    // conditional.
    const isCounted = (item: CountedItem): boolean => item.kind === 'arm' && item.end <= end
    return !!folded && !this.paired.within({ start, end: folded.end + 1 }).some(isCounted)
  }

  choiceArm(choice: Choice | undefined): CountedItem[] {
    if (!choice) return []
    if (!('statement' in choice)) return this.markup.choiceArm(choice)
    return listOf(this.file.links.ifs.get(choice.statement)?.[choice.arm])
  }

  /** Returns the compiled `if` statement of a `v-if` or `{#if}`. Its first arm starts at the same place. */
  statementOf(firstArm: CountedItem): CountedItem | undefined {
    return this.all.at(firstArm.start).find(({ kind }) => kind === 'statement')
  }
}

const listOf = (item: CountedItem | undefined): CountedItem[] => (item ? [item] : [])
