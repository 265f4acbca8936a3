// Adds counters for code that Istanbul does not count, such as a class declaration, where the counters around it cannot
// show that it ran.
import type { StatementItem } from '../../record/model/items'
import { child, childList, fromFirstDecorator, methodName, privateNameOf, type Span } from '../../syntax/parsing/node'
import { derivedNameOf, derivedValueOf } from '../../syntax/parsing/runes'
import { roughShortCircuitCount } from '../../syntax/parsing/short-circuits'
import { entrySite, statementSite, valueSite } from './counter-sites'
import type { Plan, CounterSite } from './plan'
import { skippableCodeAt } from './skippable-code'
import { isLoopHead, type Cursor } from './walk'

const MAY_END_CHAIN = new Set(
  ['Assignment', 'Call', 'Member', 'OptionalCall', 'OptionalMember', 'TSNonNull'].map(kind => `${kind}Expression`),
)

/** Returns a function that adds a node to `statements` if it needs a counter of this package's own. */
export function statementAdder(
  statements: Plan['statements'],
  code: string,
  ignoreClassMethods: readonly string[],
): (cursor: Cursor) => void {
  // On Vitest 3, Svelte compiles the runes of a module only after it has its counters.
  const mayHaveRunes = code.includes('$derived')
  const isFromSvelte = code.includes('svelte/internal')
  const mayHaveShortCircuits = roughShortCircuitCount(code) > 0
  const isIgnored = (cursor: Cursor | undefined): boolean =>
    !!cursor && (ignoreClassMethods.includes(methodName(cursor.node) ?? '') || isIgnored(cursor.parent))
  function add(
    cursor: Cursor,
    { start, end }: Span,
    site: CounterSite,
    role?: Pick<StatementItem, 'isEntry' | 'isSkippable'>,
  ): void {
    if (!ignoreClassMethods.length || !isIgnored(cursor)) statements.push({ start, end, site, isAdded: true, ...role })
  }

  return cursor => {
    const { node, scope } = cursor
    if (isUncountedDeclaration(cursor)) {
      const outer = cursor.parent!.node.declaration === node ? cursor.parent! : cursor
      add(cursor, node, { ...statementSite(outer), at: fromFirstDecorator(outer.node).start })
    }
    if (cursor.bodyScope && isPrivateMethod(cursor))
      add(cursor, child(node, 'body'), entrySite(cursor), { isEntry: true })
    if (mayHaveShortCircuits && MAY_END_CHAIN.has(node.type))
      for (const code of skippableCodeAt(cursor)) add(cursor, code, code.site, { isSkippable: true })
    const value = mayHaveRunes ? derivedValueOf(node) : undefined
    if (value) add(cursor, value, valueSite(cursor, value))
    const name = isFromSvelte ? derivedNameOf(node) : undefined
    if (name) add(cursor, name, { kind: 'callee', scope, start: name.start, end: name.end })
  }
}

const isPrivateMethod = ({ node, parent }: Cursor): boolean =>
  node.type === 'ClassPrivateMethod' ||
  (parent?.node.type === 'MethodDefinition' && parent.node.value === node && !!privateNameOf(child(parent.node, 'key')))

function isUncountedDeclaration(cursor: Cursor): boolean {
  const { node } = cursor
  switch (node.type) {
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
      return node.const !== true
    case 'VariableDeclaration':
      return !childList(node, 'declarations')[0]!.init && !isLoopHead(cursor)
    case 'ExportDefaultDeclaration':
      return !/Declaration$|^TSDeclareFunction$/.test(child(node, 'declaration').type)
    default:
      return false
  }
}
