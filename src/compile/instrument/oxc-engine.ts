import {
  child,
  isMethodHolder,
  logicalOperands,
  methodName,
  nameOf,
  optionalChild,
  type Node,
  type Span,
} from '../../syntax/parsing/node'
import { statementAdder } from './added-statements'
import {
  caseSite,
  declaratorSite,
  defaultValueSite,
  entrySite,
  fieldSite,
  ifArmSite,
  statementSite,
  valueSite,
} from './counter-sites'
import { withItems, type Plan, type CounterSite } from './plan'
import { isDirective, walkModule, type Cursor } from './walk'

type Rule = (plan: Plan, cursor: Cursor, switches: Map<Node, Plan['branches'][number]>) => void

/** Finds Istanbul's items in an ESTree tree, in one pass. */
export function planWithRules(code: string, program: Node, ignoreClassMethods: readonly string[]): Plan {
  const switches = new Map<Node, Plan['branches'][number]>()
  const added: Plan['statements'] = []
  const addUncounted = statementAdder(added, code, ignoreClassMethods)
  const plan = walkModule(code, program, plan => ({
    enter(cursor) {
      if (ignoreClassMethods.length && ignoreClassMethods.includes(methodName(cursor.node) ?? '')) return false
      addUncounted(cursor)
      RULES.get(cursor.node.type)?.(plan, cursor, switches)
    },
  }))
  return withItems(plan, plan, added)
}

function addStatement(plan: Plan, { start, end }: Span, site: CounterSite): void {
  plan.statements.push({ start, end, site })
}

function addBranch(
  plan: Plan,
  type: string,
  { start, end }: Span,
  arms: (Span | undefined)[],
  sites: CounterSite[],
): void {
  plan.branches.push({ type, start, end, arms, sites })
}

const statement: Rule = (plan, cursor) => {
  if (!isDirective(cursor.node)) addStatement(plan, cursor.node, statementSite(cursor))
}

const fn: Rule = (plan, cursor) => {
  const holder = cursor.key === 'value' && isMethodHolder(cursor.parent!.node) ? cursor.parent!.node : undefined
  // Istanbul counts the statements of a private method, but not the method.
  if (holder && child(holder, 'key').type === 'PrivateIdentifier') return
  const id = optionalChild(cursor.node, 'id')
  const { start } = holder ?? cursor.node
  const body = child(cursor.node, 'body')
  const site = entrySite(cursor)
  plan.functions.push({ name: nameOf(id), decl: id ?? { start, end: start + 1 }, body, site })
  if (body.type !== 'BlockStatement') addStatement(plan, body, site)
}

function valueBranch(plan: Plan, type: string, cursor: Cursor, arms: Node[]): void {
  addBranch(
    plan,
    type,
    cursor.node,
    arms,
    arms.map(arm => valueSite(cursor, arm)),
  )
}

const PLAIN_STATEMENTS = [
  'Expression',
  'Break',
  'Continue',
  'Debugger',
  'Return',
  'Throw',
  'Try',
  'For',
  'ForIn',
  'ForOf',
  'While',
  'DoWhile',
  'With',
  'Labeled',
]

const RULES = new Map<string, Rule>(
  Object.entries({
    ...Object.fromEntries(PLAIN_STATEMENTS.map(kind => [`${kind}Statement`, statement])),
    FunctionDeclaration: fn,
    FunctionExpression: fn,
    ArrowFunctionExpression: fn,
    VariableDeclarator(plan, cursor) {
      if (cursor.node.init) addStatement(plan, child(cursor.node, 'init'), declaratorSite(cursor))
    },
    PropertyDefinition(plan, cursor) {
      if (cursor.node.value) addStatement(plan, child(cursor.node, 'value'), fieldSite(cursor))
    },
    AssignmentPattern(plan, cursor) {
      addBranch(plan, 'default-arg', cursor.node, [child(cursor.node, 'right')], [defaultValueSite(cursor)])
    },
    IfStatement(plan, cursor, switches) {
      statement(plan, cursor, switches)
      const sites = [ifArmSite(cursor, 'consequent'), ifArmSite(cursor, 'alternate')]
      addBranch(plan, 'if', cursor.node, [cursor.node, optionalChild(cursor.node, 'alternate')], sites)
    },
    SwitchStatement(plan, cursor, switches) {
      statement(plan, cursor, switches)
      addBranch(plan, 'switch', cursor.node, [], [])
      switches.set(cursor.node, plan.branches.at(-1)!)
    },
    SwitchCase(_, cursor, switches) {
      const branch = switches.get(cursor.parent!.node)!
      branch.arms.push(cursor.node)
      branch.sites.push(caseSite(cursor))
    },
    ConditionalExpression(plan, cursor) {
      valueBranch(plan, 'cond-expr', cursor, [child(cursor.node, 'consequent'), child(cursor.node, 'alternate')])
    },
    LogicalExpression(plan, cursor) {
      if (cursor.parent!.node.type !== 'LogicalExpression')
        valueBranch(plan, 'binary-expr', cursor, logicalOperands(cursor.node))
    },
  } satisfies Record<string, Rule>),
)
