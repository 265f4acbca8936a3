import { groupBy } from '../../platform/support/collections'
import { UNREPORTED_KEY } from '../../record/model/file-result'
import { contains } from '../../syntax/parsing/node'
import type { MarkupChoice, Region } from '../../syntax/regions/region'
import type { CountedArm, CountedBranch, CountedItem } from './counted-items'
import { ItemIndex } from './item-index'
import type { PairedFile } from './pair-with-source'

type MarkupRegion = Region & { kind: 'markup' }

/**
 * Finds the items that count a piece of Vue or Svelte markup. The generated code has no structure in common with the
 * markup, so they are found by position.
 */
export class MarkupItems {
  private readonly statements: ItemIndex<CountedItem>
  private readonly branches: ItemIndex<{ start: number; branch: CountedBranch; order: number }>
  /** The generated `?:` branches, indexed by where their first arm starts. */
  private readonly generatedChoices: ItemIndex<{ start: number; branch: CountedBranch }>
  private readonly statementsByRegion: Map<Region, CountedItem[]>
  private readonly functions = new Map<Region, CountedItem>()

  constructor(private readonly file: PairedFile) {
    const { regions, items } = file
    this.statements = new ItemIndex(items.statements)
    this.branches = new ItemIndex(items.branches.map((branch, order) => ({ start: branch.start, branch, order })))
    const choices = items.branches.filter(({ type, node }) => type === 'cond-expr' && !node)
    this.generatedChoices = new ItemIndex(choices.map(branch => ({ start: branch.arms[0]?.start ?? -1, branch })))
    this.statementsByRegion = groupBy(this.statements.within(regions.module), item => this.homeOf(item.start))
    this.linkFunctions()
  }

  ownItems(region: MarkupRegion): CountedItem[] {
    const renderer = this.rendererOf(region)
    if (renderer) return [renderer]
    if (region.choice) return this.choiceArm(region.choice)
    const statements = this.statementsByRegion.get(region) ?? []
    if (region.isStrict) return statements.filter(({ start }) => start === statements[0]!.start)
    return region.holder && statements.length === 1 ? statements : []
  }

  /** The function that a compiler made to render a piece of markup. */
  rendererOf(region: MarkupRegion): CountedItem | undefined {
    return this.functions.get(region)
  }

  /**
   * Returns the statements that are mapped into a piece of markup. Arms are left out, since Vue's cache of handlers has
   * branches that start at a handler and run without it.
   */
  innerItems(region: MarkupRegion): CountedItem[] {
    return this.statements
      .within({ start: region.start, end: (region.reach ?? region.end - 1) + 1 })
      .filter(item => !this.isInDirectiveOf(region, item))
  }

  /** The statements that are mapped to a piece of markup itself, and not to a region inside it. */
  statementsOf(region: MarkupRegion): CountedItem[] {
    const beyond = region.reach ? this.statements.within({ start: region.end, end: region.reach + 1 }) : []
    return [...(this.statementsByRegion.get(region) ?? []), ...beyond]
  }

  /** The branch that a compiler made of a `v-if` or `{#if}`. */
  branchOf({ head, elementStart = head.end, ternaries }: MarkupChoice): CountedBranch | undefined {
    const candidates = this.branches
      .within(head)
      .filter(({ branch: { type } }) => type === 'if' || type === 'cond-expr')
    // The last branch that is mapped to the head is taken. An outer `if` that has no mapping of its own borrows this
    // place, and comes earlier.
    const found =
      candidates.sort((a, b) => a.order - b.order).at(-1 - ternaries) ??
      this.generatedChoices.within({ start: elementStart, end: head.end })[0]
    return found?.branch
  }

  choiceArm(choice: MarkupChoice): CountedItem[] {
    const isSecond = (item: CountedArm, index: number): boolean =>
      index > 0 || item.isMissingElse || item.start >= choice.firstEnd
    return this.branchOf(choice)?.arms.filter((item, index) => isSecond(item, index) === (choice.arm === 1)) ?? []
  }

  /**
   * Returns the region that a statement at an offset counts. A statement whose value is a function starts where that
   * function does, and belongs to the region around it.
   */
  homeOf(start: number): Region {
    let region = this.file.regions.ownerAt(start)
    const isPassedOver = ({ kind, start: regionStart }: Region): boolean =>
      kind === 'same' || (kind === 'function' && regionStart === start)
    while (region.parent && isPassedOver(region)) region = region.parent
    return region
  }

  /** Whether a statement is in the directive that decides if a region is rendered. */
  private isInDirectiveOf(region: Region, item: CountedItem): boolean {
    if (!contains(region, item.start)) return false
    let home: Region | undefined = this.homeOf(item.start)
    while (home && home !== region) home = home.parent
    return !home
  }

  /**
   * Gives each piece of markup the generated function that renders it. Outer markup comes first both in the source and
   * in the code, so each takes the first function that is left.
   */
  private linkFunctions(): void {
    const generated = new Set(this.file.generatedFunctions)
    for (const region of this.file.regions.all) {
      if (region.kind !== 'markup') continue
      const holder = region.isStrict ? { ...region, apart: [] } : region.holder
      if (!holder) continue
      const isHeld = ({ head }: CountedItem): boolean =>
        contains(holder, head) && !holder.apart.some(span => contains(span, head))
      const item = [...generated].find(isHeld)
      // Vue maps nothing of the function that renders a whole template. So a reported function there is a handler or a
      // slot, and not that one.
      if (!item || (region.isStrict && !item.key.startsWith(UNREPORTED_KEY))) continue
      generated.delete(item)
      this.functions.set(region, item)
    }
  }
}
