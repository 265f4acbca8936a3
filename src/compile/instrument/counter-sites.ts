// Decides where the counter of each kind of item goes, so that the program behaves as before. Both engines use this.
import {
  child,
  childList,
  isField,
  isLiteral,
  nameOf,
  optionalChild,
  privateNameOf,
  spanOf,
  type Node,
} from '../../syntax/parsing/node'
import { isRuneCall } from '../../syntax/parsing/runes'
import { isTypeWrapper } from '../../syntax/parsing/types'
import type { CounterSite } from './plan'
import { firstStatement, isLoopHead, type Cursor } from './walk'

export function siteOfStatement(cursor: Cursor): CounterSite {
  if (cursor.bodyScope) return entrySite(cursor)
  if (cursor.node.type === 'VariableDeclarator') return declaratorSite(cursor)
  return isField(cursor.node) ? fieldSite(cursor) : statementSite(cursor)
}

/** Undefined for an arm that is a value, whose site is that of the value. */
export function siteOfArm(cursor: Cursor, arm: number): CounterSite | undefined {
  switch (cursor.node.type) {
    case 'IfStatement':
      return ifArmSite(cursor, arm === 0 ? 'consequent' : 'alternate')
    case 'SwitchCase':
      return caseSite(cursor)
    case 'AssignmentPattern':
      return defaultValueSite(cursor)
    default:
      return undefined
  }
}

export function statementSite(statement: Cursor): CounterSite & { kind: 'statement' } {
  let outer = statement
  // The counter goes before any label or `export`, since those must stay attached to their statement.
  while (outer.parent?.node.type === 'LabeledStatement' || outer.parent?.node.type === 'ExportNamedDeclaration')
    outer = outer.parent
  return {
    kind: 'statement',
    scope: outer.scope,
    at: outer.node.start,
    braces: outer.listed ? undefined : spanOf(outer.node),
  }
}

/** The entry of a function, which for an arrow with an expression body is also its implied `return`. */
export function entrySite({ bodyScope }: Cursor): CounterSite {
  return { kind: 'statement', scope: bodyScope!, at: bodyScope!.at }
}

export function valueSite(cursor: Cursor, value: Node, inferredName?: string): CounterSite {
  const name = isAnonymousDefinition(value) ? inferredName : undefined
  const { start, end, type } = value
  const lead = leadOf(value)
  const isFirstOperand = cursor.node.type === 'LogicalExpression' && leadOf(cursor.node) === lead
  const opens = isFirstOperand ? statementOpenedBy(cursor) : undefined
  return {
    kind: 'value',
    scope: cursor.scope,
    start,
    end,
    name,
    isSequence: type === 'SequenceExpression',
    lead: lead === value ? undefined : spanOf(lead),
    opens,
  }
}

/** The part of a statement or expression that is evaluated first, and once. */
const FIRST_PARTS: Record<string, string> = {
  IfStatement: 'test',
  ReturnStatement: 'argument',
  ThrowStatement: 'argument',
  ExpressionStatement: 'expression',
  VariableDeclarator: 'init',
  ArrowFunctionExpression: 'body',
  ConditionalExpression: 'test',
}

function statementOpenedBy({ parent, key }: Cursor): number | undefined {
  if (!parent || FIRST_PARTS[parent.node.type] !== key) return undefined
  if (parent.node.type === 'ConditionalExpression') return statementOpenedBy(parent)
  if (parent.bodyScope) return parent.bodyScope.at
  const declaration = key === 'init' ? parent.parent! : undefined
  if (declaration && !opensDeclaration(parent)) return undefined
  return statementSite(declaration ?? parent).at
}

function opensDeclaration(declarator: Cursor): boolean {
  const declaration = declarator.parent!
  return childList(declaration.node, 'declarations')[0] === declarator.node && !isLoopHead(declaration)
}

function leadOf(value: Node): Node {
  if (value.type === 'ConditionalExpression') return leadOf(child(value, 'test'))
  return value.type === 'LogicalExpression' ? leadOf(child(value, 'left')) : value
}

function declaratorSite(declarator: Cursor): CounterSite {
  const init = child(declarator.node, 'init')
  // Counting before the statement leaves the value untouched for plugins that look for `vi.hoisted()` and the
  // like. It is exact for a first declarator only: a later one is not reached when an earlier one throws.
  if (opensDeclaration(declarator) || (isRuneCall(init) && !isLoopHead(declarator.parent!)))
    return statementSite(declarator.parent!)
  return valueSite(declarator, init, nameOf(child(declarator.node, 'id')))
}

function fieldSite(field: Cursor): CounterSite {
  const value = child(field.node, 'value')
  const { computed, typeAnnotation } = field.node
  // The value cannot be wrapped in a counter in two cases: it is a function whose name comes from a computed key, or a
  // compiler infers decorator metadata from the literal.
  const isUntouchable = computed
    ? isAnonymousDefinition(value)
    : childList(field.node, 'decorators').length > 0 && !typeAnnotation && isLiteral(value)
  if (!isUntouchable && !isRuneCall(value))
    return valueSite(field, value, computed ? undefined : keyName(child(field.node, 'key')))
  return { kind: 'field', scope: field.scope, at: field.node.start, isStatic: field.node.static === true }
}

function defaultValueSite(pattern: Cursor): CounterSite {
  const target = child(pattern.node, 'left')
  const isParenthesized = target.start !== pattern.node.start
  return valueSite(pattern, child(pattern.node, 'right'), isParenthesized ? undefined : nameOf(target))
}

function ifArmSite({ node, scope }: Cursor, key: 'consequent' | 'alternate'): CounterSite {
  const arm = optionalChild(node, key)
  if (!arm) {
    const consequent = child(node, 'consequent')
    return {
      kind: 'else',
      scope,
      start: node.start,
      end: node.end,
      braces: consequent.type === 'BlockStatement' ? undefined : spanOf(consequent),
    }
  }
  if (arm.type !== 'BlockStatement') return { kind: 'statement', scope, at: arm.start, braces: spanOf(arm) }
  return { kind: 'statement', scope, at: firstStatement(arm)?.start ?? arm.start + 1 }
}

function caseSite({ node, scope }: Cursor): CounterSite {
  return { kind: 'statement', scope, at: childList(node, 'consequent')[0]?.start ?? node.end }
}

const DEFINITIONS = new Set(['FunctionExpression', 'ArrowFunctionExpression', 'ClassExpression'])

export function isAnonymousDefinition(value: Node): boolean {
  if (isTypeWrapper(value)) return isAnonymousDefinition(child(value, 'expression'))
  return DEFINITIONS.has(value.type) && !value.id
}

function keyName(key: Node): string {
  if (key.type === 'BigIntLiteral') return String(BigInt(key.value as string))
  return privateNameOf(key) ?? nameOf(key) ?? String(key.value)
}
