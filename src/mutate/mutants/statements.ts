// Edits that empty a function, change a returned value, or drop a statement.
import { child, childList, isFunction, optionalChild, spanOfAll, type Node } from '../../syntax/parsing/node'
import { withoutTypeWrappers } from '../../syntax/parsing/types'
import { valueEdit, type MutantEdit } from './mutant'
import { coreOf, isCall, isNothing, type Script } from './script'

const OTHER_VALUE: Record<string, string> = { true: 'false', false: 'true', 0: '1' }
/** Vue's macros and Svelte's runes. Their compilers accept them only where they stand. */
const MACRO = /^(define(Props|Emits|Expose|Options|Model|Slots)|withDefaults|\$(state|derived|props|effect))\b/
const HOLDS_STATEMENTS = /^(Program|BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/

const callsSuper = ({ expression }: Node): boolean => ((expression as Node)?.callee as Node)?.type === 'Super'

/** The statements that emptying a function removes. A constructor keeps its call of `super`, and what precedes that. */
export function removableStatements(body: Node): Node[] {
  if (body.type !== 'BlockStatement') return []
  const statements = childList(body, 'body').filter(({ directive }) => !directive)
  return statements.slice(statements.findIndex(callsSuper) + 1)
}

/** `isLeftOut` tells the code that is not mutated. A function with nothing else is not emptied. */
export function emptyingEdit(
  script: Script,
  node: Node,
  name: string | undefined,
  isLeftOut: (node: Node) => boolean,
): MutantEdit | undefined {
  const body = child(node, 'body')
  const subject = name?.startsWith('`') ? name : (name?.replace('the one', 'the function') ?? 'the function')
  if (body.type !== 'BlockStatement') {
    if (isNothing(script, body) || isLeftOut(body)) return undefined
    return valueEdit('function', body, 'undefined', `${subject} does nothing`)
  }
  const statements = removableStatements(body)
  const doesNothing = (statement: Node): boolean =>
    isLeftOut(statement) ||
    (statement.type === 'ReturnStatement' && (!statement.argument || isNothing(script, child(statement, 'argument'))))
  if (statements.every(doesNothing)) return undefined
  const isWhole = statements.length === childList(body, 'body').length
  const { start, end } = isWhole ? body : spanOfAll(statements)!
  const check = (isOn: () => string): string => `;if(${isOn()})return;`
  return {
    kind: 'function',
    start,
    end,
    replacement: isWhole ? '{}' : ';',
    description: `${subject} does nothing`,
    isStatement: true,
    switchWith: isOn => {
      // The check goes after the directives, such as 'use strict', which have to come first.
      const at = statements[0]!.start
      if (!isWhole) return { before: check(isOn), after: '' }
      const opening = script.textOf({ start, end: at })
      return { before: '', operator: { start, end: at, text: opening + check(isOn) }, after: '' }
    },
  }
}

export function returnEdit(script: Script, node: Node): MutantEdit | undefined {
  const value = node.type === 'ReturnStatement' ? optionalChild(node, 'argument') : undefined
  if (!value || isNothing(script, value)) return undefined
  const other = OTHER_VALUE[script.textOf(withoutTypeWrappers(value))]
  const block = script.parentOf(node)!
  const isLikeEmptying = isFunction(script.parentOf(block) ?? block) && childList(block, 'body').length === 1
  if (typeof other !== 'string' && isLikeEmptying) return undefined
  const replacement = typeof other === 'string' ? other : 'undefined'
  return valueEdit('return', value, replacement, `\`${replacement}\` is returned`)
}

export function droppingEdit(script: Script, node: Node): MutantEdit | undefined {
  if (node.type !== 'ExpressionStatement' || callsSuper(node)) return undefined
  const parent = script.parentOf(node)!
  const core = coreOf(child(node, 'expression'))
  const isAssignment = /^(Assignment|Update)Expression$/.test(core.type) || core.operator === 'delete'
  if (!isAssignment && !isCall(core)) return undefined
  // In Svelte, an assignment after `$:` also declares its variable.
  if (parent.type === 'LabeledStatement' || MACRO.test(script.textOf(optionalChild(core, 'right') ?? core)))
    return undefined
  const kind = isAssignment ? 'assignment' : 'call'
  return {
    kind,
    start: node.start,
    end: node.end,
    replacement: HOLDS_STATEMENTS.test(parent.type) ? ';' : '{}',
    description: `the ${kind} is dropped`,
    isStatement: true,
    switchWith: isOn => ({ before: `{if(!${isOn()})`, after: '}' }),
  }
}
