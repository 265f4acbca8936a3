import { UNREPORTED_KEY } from '../model/outcome'
import { MarkIndex } from '../pairing/mark-index'
import type { ArmMark, BranchMarks, Mark } from '../pairing/marks'
import type { PairedFile } from '../pairing/pair-marks'
import type { MarkupChoice, Region } from '../regions/region'
import { groupBy } from '../support/collections'
import { contains } from '../syntax/node'

type MarkupRegion = Region & { kind: 'markup' }

/** Finds the marks of the code that Vue and Svelte generate for markup. It has no structure in common with that. */
export class MarkupMarks {
  private readonly statements: MarkIndex<Mark>
  private readonly branches: MarkIndex<BranchMarks & { order: number }>
  /** By their first arms. */
  private readonly generatedChoices: MarkIndex<{ start: number; branch: BranchMarks }>
  private readonly statementsByRegion: Map<Region, Mark[]>
  private readonly functions = new Map<Region, Mark>()

  constructor(private readonly file: PairedFile) {
    const { regions, marks } = file
    this.statements = new MarkIndex(marks.statements)
    this.branches = new MarkIndex(marks.branches.map((branch, order) => ({ ...branch, order })))
    const choices = marks.branches.filter(({ type, node }) => type === 'cond-expr' && !node)
    this.generatedChoices = new MarkIndex(choices.map(branch => ({ start: branch.arms[0]?.start ?? -1, branch })))
    this.statementsByRegion = groupBy(this.statements.within(regions.module), mark => this.homeOf(mark))
    this.linkFunctions()
  }

  ownMarks(region: MarkupRegion): Mark[] {
    const renderer = this.functions.get(region)
    if (renderer) return [renderer]
    if (region.isStrict) {
      const statements = this.statementsByRegion.get(region) ?? []
      return statements.filter(({ start }) => start === statements[0]!.start)
    }
    return region.choice ? this.choiceArm(region.choice) : []
  }

  /** Arms are left out: Vue's cache of handlers has branches that start at a handler and run without it. */
  innerMarks(region: MarkupRegion): Mark[] {
    return this.statements
      .within({ start: region.start, end: (region.reach ?? region.end - 1) + 1 })
      .filter(mark => !this.isInDirectiveOf(region, mark))
  }

  choiceArm({ head, elementStart = head.end, ternaries, firstEnd, arm }: MarkupChoice): Mark[] {
    const candidates = this.branches.within(head).filter(({ type }) => type === 'if' || type === 'cond-expr')
    // An outer `if` that has no place of its own is mapped to the next one, so the last is taken.
    const branch =
      candidates.sort((a, b) => a.order - b.order).at(-1 - ternaries) ??
      this.generatedChoices.within({ start: elementStart, end: head.end })[0]?.branch
    const isSecond = (mark: ArmMark, index: number): boolean =>
      index > 0 || mark.isMissingElse || mark.start >= firstEnd
    return branch?.arms.filter((mark, index) => isSecond(mark, index) === (arm === 1)) ?? []
  }

  /** A statement whose value is a function is counted where that function starts. */
  private homeOf({ start }: Mark): Region {
    let region = this.file.regions.ownerAt(start)
    const isPassedOver = ({ kind, start: regionStart }: Region): boolean =>
      kind === 'same' || (kind === 'function' && regionStart === start)
    while (region.parent && isPassedOver(region)) region = region.parent
    return region
  }

  /** Whether a statement is in the directive that decides if a region is rendered. */
  private isInDirectiveOf(region: Region, mark: Mark): boolean {
    if (!contains(region, mark.start)) return false
    let home: Region | undefined = this.homeOf(mark)
    while (home && home !== region) home = home.parent
    return !home
  }

  /** Outer markup comes first, in the source as in the code. */
  private linkFunctions(): void {
    const generated = new Set(this.file.generatedFunctions)
    for (const region of this.file.regions.all) {
      if (region.kind !== 'markup') continue
      const holder = region.isStrict ? { ...region, apart: [] } : region.holder
      if (!holder) continue
      const isHeld = ({ head }: Mark): boolean =>
        contains(holder, head) && !holder.apart.some(span => contains(span, head))
      const mark = [...generated].find(isHeld)
      // Vue maps nothing of the function that renders a template, so a reported one is a handler or a slot.
      if (!mark || (region.isStrict && !mark.key.startsWith(UNREPORTED_KEY))) continue
      generated.delete(mark)
      this.functions.set(region, mark)
    }
  }
}
