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
import { entrySite, siteOfArm, siteOfStatement, valueSite } from './counter-sites'
import { withItems, type Plan } from './plan'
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

function addStatement(plan: Plan, cursor: Cursor, { start, end }: Span): void {
  plan.statements.push({ start, end, site: siteOfStatement(cursor) })
}

function addBranch(plan: Plan, cursor: Cursor, type: string, arms: (Node | undefined)[]): void {
  const sites = arms.map((arm, index) => siteOfArm(cursor, index) ?? valueSite(cursor, arm!))
  plan.branches.push({ type, start: cursor.node.start, end: cursor.node.end, arms, sites })
}

const statement: Rule = (plan, cursor) => {
  if (!isDirective(cursor.node)) addStatement(plan, cursor, cursor.node)
}

const fn: Rule = (plan, cursor) => {
  const holder = cursor.key === 'value' && isMethodHolder(cursor.parent!.node) ? cursor.parent!.node : undefined
  // Istanbul counts the statements of a private method, but not the method.
  if (holder && child(holder, 'key').type === 'PrivateIdentifier') return
  const id = optionalChild(cursor.node, 'id')
  const { start } = holder ?? cursor.node
  const body = child(cursor.node, 'body')
  plan.functions.push({ name: nameOf(id), decl: id ?? { start, end: start + 1 }, body, site: entrySite(cursor) })
  if (body.type !== 'BlockStatement') addStatement(plan, cursor, body)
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
      if (cursor.node.init) addStatement(plan, cursor, child(cursor.node, 'init'))
    },
    PropertyDefinition(plan, cursor) {
      if (cursor.node.value) addStatement(plan, cursor, child(cursor.node, 'value'))
    },
    AssignmentPattern(plan, cursor) {
      addBranch(plan, cursor, 'default-arg', [child(cursor.node, 'right')])
    },
    IfStatement(plan, cursor, switches) {
      statement(plan, cursor, switches)
      addBranch(plan, cursor, 'if', [cursor.node, optionalChild(cursor.node, 'alternate')])
    },
    SwitchStatement(plan, cursor, switches) {
      statement(plan, cursor, switches)
      addBranch(plan, cursor, 'switch', [])
      switches.set(cursor.node, plan.branches.at(-1)!)
    },
    SwitchCase(_, cursor, switches) {
      const branch = switches.get(cursor.parent!.node)!
      branch.arms.push(cursor.node)
      branch.sites.push(siteOfArm(cursor, 0)!)
    },
    ConditionalExpression(plan, cursor) {
      addBranch(plan, cursor, 'cond-expr', [child(cursor.node, 'consequent'), child(cursor.node, 'alternate')])
    },
    LogicalExpression(plan, cursor) {
      if (cursor.parent!.node.type !== 'LogicalExpression')
        addBranch(plan, cursor, 'binary-expr', logicalOperands(cursor.node))
    },
  } satisfies Record<string, Rule>),
)
