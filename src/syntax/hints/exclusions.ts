import { contains, type Span } from '../parsing/node'
import { lineOf, type LineRange, type LineTable, type Position, type PositionSpan } from '../parsing/position'

/** A node that a hint leaves out. It runs from the end of the hint, to take in parentheses and decorators. */
export interface IgnoredNode extends PositionSpan {
  /**
   * For an expression, where it starts without the hint. The declaration or arrow that has it as its value still
   * counts.
   */
  valueStart?: Position
  /** Where a method starts whose hint stands after its decorators. */
  firstDecorator?: Position
  /**
   * The node is the code by which SWC applies decorators. SWC marks it as ignored, so upstream leaves it out, along
   * with the author's callbacks in it.
   */
  appliesDecorators?: boolean
}

/** An `if` one of whose arms a hint leaves out. The span runs from the `if` to its test. */
export interface IgnoredArm extends PositionSpan {
  arm: number
  /** The `if` is in a template, and may compile to a conditional expression. */
  isMarkup?: boolean
  /** The other arm is not counted as an arm either, although the statements in it still count. */
  dropsBranch?: boolean
}

/** What hints leave out of one text, in positions. */
export class Exclusions {
  wholeFile = false
  readonly nodes: IgnoredNode[] = []
  readonly arms: IgnoredArm[] = []
  /** The lines between `start` and `stop` hints. */
  readonly lineRanges: LineRange[] = []
  readonly unclosedStartLines: number[] = []

  get isEmpty(): boolean {
    return !this.wholeFile && !this.nodes.length && !this.arms.length && !this.lineRanges.length
  }

  statement(start: Position): boolean {
    return this.onIgnoredLine(start) || this.strictlyWithin(start)
  }

  function(declStart: Position, bodyStart: Position): boolean {
    const holds = (node: IgnoredNode): boolean =>
      (node.valueStart! < bodyStart && bodyStart < node.end) || node.firstDecorator === declStart
    return this.covers(declStart) || this.nodes.some(holds)
  }

  arm(type: string, branchStart: Position, index: number, armStart: Position | undefined): boolean {
    if (this.onIgnoredLine(branchStart) || (armStart !== undefined && this.onIgnoredLine(armStart))) return true
    const heads = this.arms.filter(head => type === 'if' || (head.isMarkup && type === 'cond-expr'))
    if (heads.some(head => (head.arm === index || head.dropsBranch) && contains(head, branchStart))) return true
    return type === 'if' ? this.within(branchStart) : armStart !== undefined && this.within(armStart)
  }

  /** Returns these exclusions without SWC's code for decorators, which no hint of the author's asked for. */
  withDecorators(): Exclusions {
    const nodes = this.nodes.filter(({ appliesDecorators }) => !appliesDecorators)
    return Object.assign(new Exclusions(), this, { nodes })
  }

  /** Whether a hint leaves out the code at a position. */
  covers(at: Position): boolean {
    return this.onIgnoredLine(at) || this.within(at)
  }

  /** Whether an `if` or `else` hint is on the branch at a position. */
  leavesOutArm(branchStart: Position, index: number): boolean {
    return this.arms.some(head => head.arm === index && contains(head, branchStart))
  }

  /** All that is left out, in offsets. */
  spansIn(lines: LineTable): Span[] {
    if (this.wholeFile) return [{ start: 0, end: Infinity }]
    const nodes = this.nodes.map(({ start, end }) => ({ start: lines.offsetOf(start), end: lines.offsetOf(end) }))
    const ranges = this.lineRanges.map(({ start, end }) => ({ start: lines.offsetAt(start, 0), end: lines.endOf(end) }))
    return [...nodes, ...ranges]
  }

  private onIgnoredLine(at: Position): boolean {
    const line = lineOf(at)
    return this.wholeFile || this.lineRanges.some(range => range.start <= line && line <= range.end)
  }

  private within(at: Position): boolean {
    return this.nodes.some(node => node.start <= at && at < node.end)
  }

  private strictlyWithin(at: Position): boolean {
    return this.nodes.some(
      node => (node.valueStart === undefined ? node.start <= at : node.valueStart < at) && at < node.end,
    )
  }
}
