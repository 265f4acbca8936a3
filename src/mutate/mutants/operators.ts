// Edits that put another operator between two operands.
import { child, type Node } from '../../syntax/parsing/node'
import { withoutTypeWrappers } from '../../syntax/parsing/types'
import { callOf, type MutantEdit, type MutantKind } from './mutant'
import type { Script } from './script'

const OTHER_ARITHMETIC: Record<string, string> = { '+': '-', '-': '+', '*': '/', '/': '*', '%': '*' }
/** With this as the right operand, an operator and its opposite give the same result. */
const NEUTRAL: Record<string, string> = { '+': '0', '-': '0', '*': '1', '/': '1' }
/** For each logical operator, the test of its left value `v` that makes it skip its right operand. */
const STOPS_AT: Record<string, string> = { '&&': '!v', '||': 'v', '??': 'v!=null' }

const changed = (node: Node, operator: string): string => `\`${node.operator as string}\` becomes \`${operator}\``

/** `differs` may use the operands' values, as `l` and `r`. */
export function operatorEdit(
  script: Script,
  node: Node,
  kind: MutantKind,
  operator: string,
  differs?: string,
): MutantEdit {
  const { start, end } = node
  const place = script.operatorOf(node)
  const right = script.textOf({ start: place.end, end })
  // Without a space, `a+-b` would become `a--b`.
  const gap = /^[+\-*/]/.test(right) ? ' ' : ''
  return {
    kind,
    start,
    end,
    replacement: `${script.textOf({ start, end: place.start })}${operator}${gap}${right}`,
    description: changed(node, operator),
    switchWith: isOn => ({
      before: callOf(`(l,r)=>${isOn(differs)}?l${operator}r:l${node.operator as string}r`),
      operator: { ...place, text: ',' },
      after: ')',
    }),
  }
}

export function arithmeticEdit(script: Script, node: Node): MutantEdit | undefined {
  const operator = node.type === 'BinaryExpression' && OTHER_ARITHMETIC[node.operator as string]
  if (!operator || joinsText(node)) return undefined
  if (script.textOf(child(node, 'right')) === NEUTRAL[node.operator as string]) return undefined
  return operatorEdit(script, node, 'arithmetic', operator)
}

function joinsText(wrapped: Node): boolean {
  const node = withoutTypeWrappers(wrapped)
  if (node.type === 'TemplateLiteral' || typeof node.value === 'string') return true
  return node.type === 'BinaryExpression' && node.operator === '+' && [node.left, node.right].some(isText)
}

const isText = (operand: unknown): boolean => joinsText(operand as Node)

/** Swaps the last operator of a logical expression that gives a value, such as a default. */
export function logicalEdit(script: Script, node: Node): MutantEdit | undefined {
  if (node.type !== 'LogicalExpression' || script.parentOf(node)!.type === 'LogicalExpression') return undefined
  const { start, end } = node
  const operator = node.operator === '&&' ? '||' : '&&'
  const place = script.operatorOf(node)
  const left = child(node, 'left')
  const leftText = script.textOf({ start, end: place.start })
  const stops = `${STOPS_AT[operator]}:${STOPS_AT[node.operator as string]}`
  const needsParentheses = left.type === 'LogicalExpression' && left.start === start && left.operator !== '&&'
  return {
    kind: 'logical',
    start,
    end,
    replacement:
      (needsParentheses
        ? `(${script.textOf(left)})${script.textOf({ start: left.end, end: place.start })}`
        : leftText) + `${operator}${script.textOf({ start: place.end, end })}`,
    description: changed(node, operator),
    // The right operand stays outside any function, since it may hold `await`. Each value travels in an array, so that
    // `??` alone decides whether that operand runs.
    switchWith: isOn => ({
      before: `${callOf('a=>a[0]')}(v=>(${isOn()}?${stops})?[v]:null)(`,
      operator: { ...place, text: ')??[' },
      after: '])',
    }),
  }
}
