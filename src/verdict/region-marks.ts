import { MarkIndex } from '../pairing/mark-index'
import { armsInPlace, type Mark } from '../pairing/marks'
import type { PairedFile } from '../pairing/pair-marks'
import type { Choice, Region } from '../regions/region'
import { optionalChild } from '../syntax/node'
import { MarkupMarks } from './markup-marks'

/** Gives each region of a source the marks that count it. */
export class RegionMarks {
  private readonly markup: MarkupMarks
  private readonly paired: MarkIndex<Mark>
  private readonly all: MarkIndex<Mark>

  constructor(private readonly file: PairedFile) {
    const { statements, functions, branches } = file.marks
    const marks = [...statements, ...functions, ...branches.flatMap(armsInPlace)]
    this.all = new MarkIndex(marks)
    this.paired = new MarkIndex(marks.filter(({ isPaired }) => isPaired))
    this.markup = new MarkupMarks(file)
  }

  /** The innermost region at an offset. */
  ownerAt(offset: number): Region {
    return this.file.regions.ownerAt(offset)
  }

  /** The marks that count the region itself. It ran if all of them did. Empty when it has none. */
  ownMarks(region: Region): Mark[] {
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
        return this.markup.ownMarks(region)
      default:
        return []
    }
  }

  /** The marks inside a region, in order. If one of them ran, so did the region. */
  innerMarks(region: Region): Mark[] {
    if (region.kind === 'markup') return this.markup.innerMarks(region)
    if (region.kind === 'opaque') return this.all.within(region)
    const marks = this.paired.within(region.kind === 'function' ? { ...region, start: region.bodyStart } : region)
    // The statement of a declaration or an arrow starts with its value, and so may the arm around that.
    return marks.filter(({ end }) => end <= region.end)
  }

  /** Whether a compiler has removed the constant condition before an arm, and kept the arm. */
  isUnconditional({ branch, start, end }: Region & { kind: 'arm' }): boolean {
    const condition = optionalChild(branch, 'test') ?? optionalChild(branch, 'left')
    if (!condition || branch.type === 'AssignmentPattern') return false
    const first = this.file.units.tokenAt(condition.start)
    const folded = this.file.folded.find(folded => folded.start <= first && start <= folded.end && folded.end < end)
    // Or else the condition that is gone was the arm's own first operand, and what is left of the arm has a mark.
    const isCounted = (mark: Mark): boolean => mark.kind === 'arm' && mark.end <= end
    return !!folded && !this.paired.within({ start, end: folded.end + 1 }).some(isCounted)
  }

  choiceArm(choice: Choice | undefined): Mark[] {
    if (!choice) return []
    if (!('statement' in choice)) return this.markup.choiceArm(choice)
    return listOf(this.file.links.ifs.get(choice.statement)?.[choice.arm])
  }

  /** The statement that the first arm of a choice in markup starts with, which is its compiled `if`. */
  statementOf(firstArm: Mark): Mark | undefined {
    return this.all.at(firstArm.start).find(({ kind }) => kind === 'statement')
  }
}

const listOf = (mark: Mark | undefined): Mark[] => (mark ? [mark] : [])
