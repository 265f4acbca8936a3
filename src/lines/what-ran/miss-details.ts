import { child, optionalChild, type Node, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { chainAt } from '../../syntax/parsing/short-circuits'
import type { Region } from '../../syntax/regions/region'
import { FunctionNames } from './function-names'
import { quote } from './quote'

/** What the left side of an operator has to be for its right side to run. */
const GOES_ON_WHEN: Record<string, string> = { '&&': 'true', '||': 'false', '??': 'null or undefined' }

/** Says what a reviewer needs to write the missing test: which function it is, or which way a condition never went. */
export class MissDetails {
  private readonly functionNames: FunctionNames

  constructor(private readonly original: Original) {
    this.functionNames = new FunctionNames(original)
  }

  ofRegion(region: Region): string | undefined {
    switch (region.kind) {
      case 'function':
        return [this.functionNames.of(region.node), region.isGenerator && 'or never iterated']
          .filter(Boolean)
          .join(', ')
      case 'arm':
        return this.ofArm(region)
      case 'block':
        if (region.choice) return this.ofCondition(child(region.owner, 'test'), region.choice.arm)
        return region.owner.type === 'CatchClause' ? 'the `try` never threw' : 'the loop never ran its body'
      case 'went-on':
        return this.ofShortCircuit(region.node, 'went on')
      case 'markup':
        return region.choice
          ? this.ofCondition(region.choice.condition, region.choice.arm)
          : (region.whyMissed ?? 'it was never rendered')
      case 'repeat':
        return 'no round of the loop ran to its end'
      case 'case-test':
        return 'an earlier case always matched'
      default:
        return undefined
    }
  }

  /** Says which way a condition never went. `arm` is the arm that was never taken: 0 for true and 1 for false. */
  ofCondition(condition: Span, arm: number): string {
    return `${this.quote(condition)} was never ${arm ? 'false' : 'true'}`
  }

  ofShortCircuit(node: Node, neverHappened: 'went on' | 'stopped'): string {
    const { operand } = chainAt(node, undefined)!.links.at(-1)!
    const isAssignment = node.type === 'AssignmentExpression'
    const condition = GOES_ON_WHEN[isAssignment ? (node.operator as string).slice(0, -1) : '??']!
    // A logical assignment goes on when its condition holds, while `?.` stops when its operand is null or undefined.
    const howOften = (neverHappened === 'went on') === isAssignment ? 'never' : 'always'
    return `${this.quote(operand)} was ${howOften} ${condition}`
  }

  private ofArm({ branch, node }: Region & { kind: 'arm' }): string {
    switch (branch.type) {
      case 'ConditionalExpression':
        return this.ofCondition(child(branch, 'test'), node === branch.consequent ? 0 : 1)
      case 'LogicalExpression':
        return `${this.quote(child(branch, 'left'))} was never ${GOES_ON_WHEN[branch.operator as string]!}`
      case 'AssignmentPattern':
        return `the default of ${this.quote(child(branch, 'left'))} was never used`
      default: {
        const value = this.quote(child(branch, 'discriminant'))
        const label = optionalChild(node, 'test')
        return label ? `${value} was never ${this.quote(label)}` : `${value} always matched a case`
      }
    }
  }

  private quote(span: Span): string {
    return quote(this.original.text, span)
  }
}
