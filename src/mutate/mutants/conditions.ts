// Edits that force a condition, or move its boundary.
import { quote } from '../../lines/what-ran/quote'
import { child, isLiteral, isLoop, optionalChild, type Node } from '../../syntax/parsing/node'
import { withoutTypeWrappers } from '../../syntax/parsing/types'
import { callOf, type MutantEdit } from './mutant'
import { operatorEdit } from './operators'
import type { Script } from './script'

const OTHER_BOUNDARY: Record<string, string> = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' }
const COMPARISON = /^([<>]=?|[=!]==?|in|instanceof)$/
const BINDS_LOOSER_THAN_OR = /^(Conditional|Assignment|Sequence|Yield|ArrowFunction)Expression$/
const TAKES_OPERANDS = /^(Binary|Logical|Unary|Await|TS\w+)Expression$/

const isChain = (node: Node): boolean => node.type === 'LogicalExpression' && node.operator !== '??'
const isNegation = (node: Node): boolean => node.type === 'UnaryExpression' && node.operator === '!'

function isBoolean(wrapped: Node): boolean {
  const node = withoutTypeWrappers(wrapped)
  if (isChain(node)) return isBoolean(child(node, 'left')) && isBoolean(child(node, 'right'))
  return isNegation(node) || (node.type === 'BinaryExpression' && COMPARISON.test(node.operator as string))
}

export class Conditions {
  /** The conditions that were found so far, and their logical parts. */
  private readonly found = new Set<Node>()

  constructor(private readonly script: Script) {}

  has(node: Node): boolean {
    return this.found.has(node)
  }

  /** The edits of a node that is a whole condition. Nodes must be given from the outside in. */
  editsOf(node: Node): MutantEdit[] {
    if (this.found.has(node)) return []
    const parent = this.script.parentOf(node)
    const guardsMarkup = parent?.operator === '&&' && parent.left === node && /^JSX/.test(child(parent, 'right').type)
    const isTest = parent?.test === node && parent.type !== 'SwitchCase'
    if (!isTest && !guardsMarkup && !isBoolean(node)) return []
    // A loop that never ends tells nothing about the tests.
    return this.force(node, isTest && isLoop(parent) ? [false] : [true, false])
  }

  /** Forces a condition to each of `values`, leaving out an edit that a smaller one stands for. */
  private force(wrapped: Node, values: boolean[]): MutantEdit[] {
    const node = withoutTypeWrappers(wrapped)
    this.found.add(wrapped).add(node)
    const forced = (value: boolean): MutantEdit[] => (values.includes(value) ? [this.forcedEdit(wrapped, value)] : [])
    if (isLiteral(node)) return []
    if (isChain(node)) {
      // An operand that is forced to this value no longer matters.
      const neutral = node.operator === '&&'
      const operands = [child(node, 'left'), child(node, 'right')]
      return [...operands.flatMap(operand => this.force(operand, [neutral])), ...forced(!neutral)]
    }
    if (isNegation(node)) return [...this.force(child(node, 'argument'), []), ...forced(true), ...forced(false)]

    const boundary = node.type === 'BinaryExpression' && OTHER_BOUNDARY[node.operator as string]
    if (!boundary || this.choosesAnOperand(node)) return [...forced(true), ...forced(false)]
    // `<=` is true more often than `<`. A test that notices that would also notice a condition that is always true.
    const differs = `typeof l!='number'||typeof r!='number'||l===r`
    return [...forced(!boundary.endsWith('=')), operatorEdit(this.script, node, 'boundary', boundary, differs)]
  }

  /**
   * The condition is still evaluated. So the edit changes nothing where the condition has that value anyway, and a test
   * cannot notice it by a side effect alone.
   */
  private forcedEdit(node: Node, value: boolean): MutantEdit {
    const { script } = this
    const parent = script.parentOf(node)!
    const isLoose = BINDS_LOOSER_THAN_OR.test(node.type) || node.operator === '??' || (node.operator === '||' && !value)
    const suffix = value ? '|| true' : '&& false'
    const edited = `${isLoose ? `(${script.textOf(node)})` : script.textOf(node)} ${suffix}`
    const hasParentheses = (node.extra as { parenthesized?: boolean } | undefined)?.parenthesized
    const fits = hasParentheses || !TAKES_OPERANDS.test(parent.type) || (isChain(parent) && !value)
    return {
      kind: 'condition',
      start: node.start,
      end: node.end,
      replacement: fits ? edited : `(${edited})`,
      description: `${quote(script.original.text, node)} is always ${value}`,
      switchWith: isOn => ({ before: `${callOf(`v=>${isOn(value ? '!v' : '!!v')}?v${suffix}:v`)}(`, after: '))' }),
    }
  }

  /**
   * Whether a comparison picks one of its operands, as in `a > b ? a : b` or `if (n > max) n = max`. Both choices are
   * the same at the boundary, so no test could notice that it moved.
   */
  private choosesAnOperand(comparison: Node): boolean {
    const parent = this.script.parentOf(comparison)!
    if (parent.test !== comparison || !parent.consequent) return false
    const operands = [comparison.left, comparison.right].map(operand => this.script.textOf(operand as Node))
    const isOperand = (node: unknown): boolean => !!node && operands.includes(this.script.textOf(node as Node))
    const arm = child(parent, 'consequent')
    const [statement, ...more] = arm.type === 'BlockStatement' ? (arm.body as Node[]) : [arm]
    if (!statement || more.length) return false
    if (parent.type === 'ConditionalExpression') {
      const other = child(parent, 'alternate')
      const isClamp = other.type === 'ConditionalExpression' && isOperand(other.alternate)
      return isOperand(arm) && (isOperand(other) || isClamp)
    }
    const assignment = optionalChild(statement, 'expression')
    if (assignment?.operator === '=') return isOperand(assignment.left) && isOperand(assignment.right)
    const next = parent.alternate ? [] : (this.script.parentOf(parent)!.body as Node[] | undefined)
    const last = Array.isArray(next) ? next.at(-1) : undefined
    return [statement, last].every(node => node?.type === 'ReturnStatement' && isOperand(node.argument))
  }
}
