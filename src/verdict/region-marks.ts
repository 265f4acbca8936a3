import { groupBy } from '../support/collections'
import { contains } from '../syntax/node'
import type { Choice, Region } from '../syntax/region'
import { isShortCircuitType } from '../syntax/short-circuits'
import { MarkIndex } from './mark-index'
import { armsInPlace, type BranchMarks, type Mark, type Marks } from './marks'

/** Links the regions of a source to the items that count them. A source map places items roughly, and loses some. */
export class RegionMarks {
  private readonly owners: Uint32Array
  private readonly statements: MarkIndex<Mark>
  private readonly arms: MarkIndex<Mark>
  private readonly wentOn: MarkIndex<Mark & { type: string }>
  private readonly branches: MarkIndex<BranchMarks>
  private readonly functions: MarkIndex<Mark>
  private readonly housed: Map<Region, Mark[]>
  private readonly functionsOf = new Map<Region, Mark[]>()

  constructor(
    private readonly regions: Region[],
    marks: Marks,
  ) {
    this.owners = new Uint32Array(regions[0]!.end + 1)
    regions.forEach(({ start, end }, index) => this.owners.fill(index, start, end))
    this.statements = new MarkIndex(marks.statements)
    this.functions = new MarkIndex(marks.functions)
    this.branches = new MarkIndex(marks.branches)
    const arms = marks.branches.flatMap(armsInPlace)
    this.wentOn = new MarkIndex(
      marks.branches.flatMap(({ type, arms }) => (isShortCircuitType(type) && arms[1] ? [{ ...arms[1], type }] : [])),
    )
    this.arms = new MarkIndex(arms.filter(({ isRough, hits }) => !isRough || !hits))
    this.housed = groupBy(this.statements.within(regions[0]!), mark => this.homeOf(mark))
    this.linkFunctions(marks.functions)
  }

  /** The innermost region at an offset. */
  ownerAt(offset: number): Region {
    return this.regions[this.owners[offset]!]!
  }

  /** The items that count the region itself. It ran if all of them did. Empty when it has none. */
  ownMarks(region: Region): Mark[] {
    switch (region.kind) {
      case 'statement':
        return this.statementMarks(region)
      case 'function':
        return this.functionsOf.get(region) ?? []
      case 'arm':
        return thoseThatRan(this.arms.at(region.start))
      case 'went-on':
        return this.wentOn
          .within(region.search)
          .filter(({ type, isRough, hits }) => type === region.type && (!isRough || !hits))
          .slice(-1)
      case 'block':
        return this.choiceArm(region.choice)
      case 'markup':
        return this.markupMarks(region)
      default:
        return []
    }
  }

  /** The items inside a region, in order. If one of them ran, so did the region. */
  innerMarks(region: Region): Mark[] {
    if (region.kind === 'markup') {
      // Vue's cache of handlers has branches that start where the handler does, and run without it.
      return this.statements
        .within({ start: region.start, end: (region.reach ?? region.end - 1) + 1 })
        .filter(mark => !this.isOutside(region, mark))
    }
    const span = region.kind === 'function' ? { start: region.bodyStart, end: region.end } : region
    const marks = [this.statements, this.functions, this.arms].flatMap(index => index.within(span))
    return marks.sort((a, b) => a.start - b.start)
  }

  /** The statement that a branch's first arm starts with: in compiled markup, its `if`. */
  statementOf(firstArm: Mark): Mark | undefined {
    return this.statements.at(firstArm.start)[0]
  }

  /** A declaration of a function, or an arrow that returns one, is counted where that function starts. */
  private homeOf({ start }: Mark): Region {
    let region = this.ownerAt(start)
    const isPassedOver = ({ kind, start: regionStart }: Region): boolean =>
      kind === 'same' || (kind === 'function' && regionStart === start)
    while (region.parent && isPassedOver(region)) region = region.parent
    return region
  }

  /** Whether a statement is in the directive that decides if a region is rendered. */
  private isOutside(region: Region, mark: Mark): boolean {
    if (!contains(region, mark.start)) return false
    let home: Region | undefined = this.homeOf(mark)
    while (home && home !== region) home = home.parent
    return !home
  }

  private statementMarks(region: Region & { kind: 'statement' }): Mark[] {
    const housed = this.housed.get(region) ?? []
    const exact = housed.filter(({ start }) => [region.valueStart, region.node.start, region.start].includes(start))
    const marks = exact.length ? exact : housed
    return region.isStrict ? marks : thoseThatRan(marks)
  }

  private markupMarks(region: Region & { kind: 'markup' }): Mark[] {
    if (!region.isStrict) return this.functionsOf.get(region) ?? this.choiceArm(region.choice)
    const housed = this.housed.get(region) ?? []
    return housed.filter(({ start }) => start === housed[0]!.start)
  }

  choiceArm(choice: Choice | undefined): Mark[] {
    if (!choice) return []
    const { head, ternaries, firstEnd, arm } = choice
    const candidates = this.branches.within(head).filter(({ type }) => type === 'if' || type === 'cond-expr')
    // An outer `if` that has no place of its own is mapped to the next one, so the last is taken.
    const branch = candidates.sort((a, b) => a.order - b.order).at(-1 - ternaries)
    const isSecond = (mark: BranchMarks['arms'][number], index: number): boolean =>
      index > 0 || mark.isMissingElse || mark.start >= firstEnd
    return branch?.arms.filter((mark, index) => isSecond(mark, index) === (arm === 1)) ?? []
  }

  private linkFunctions(functions: Mark[]): void {
    const byBody = new Map(
      this.regions.flatMap(region => (region.kind === 'function' ? [[region.bodyStart, region]] : [])),
    )
    const exact = groupBy(functions, mark => byBody.get(mark.start))
    const rough = groupBy(
      exact.get(undefined) ?? [],
      mark => this.functionHeadAt(mark.head) ?? this.functionHeadAt(mark.start),
    )
    for (const [region, marks] of [...rough, ...exact]) if (region) this.functionsOf.set(region, marks)

    // What is left was made by a compiler. Outer markup comes first, in the source as in the code.
    const generated = new Set(rough.get(undefined))
    for (const region of this.regions) {
      const holder = region.kind === 'markup' && region.holder
      if (!holder) continue
      const isHeld = ({ head }: Mark): boolean =>
        contains(holder, head) && !holder.apart.some(span => contains(span, head))
      const mark = [...generated].find(isHeld)
      if (!mark) continue
      generated.delete(mark)
      this.functionsOf.set(region, [mark])
    }
  }

  private functionHeadAt(offset: number): Region | undefined {
    const region = this.ownerAt(offset)
    return region.kind === 'function' && offset < region.bodyStart ? region : undefined
  }
}

/** Compilers map code of their own to the author's, so of several items at one place those that ran speak for it. */
function thoseThatRan(marks: Mark[]): Mark[] {
  const ran = marks.filter(({ hits }) => hits > 0)
  return ran.length ? ran : marks
}
