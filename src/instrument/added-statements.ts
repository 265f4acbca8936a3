// Code that Istanbul does not count, and of which the counters around it cannot show that it ran.
import { child, childList, fromFirstDecorator, methodName, nameOf, optionalChild, type Node } from '../syntax/node'
import type { Plan, Site } from './plan'
import { statementSite } from './sites'
import { isLoopHead, type Cursor } from './walk'

/** Returns a function that adds a node to `statements` if it needs a counter of this package's own. */
export function statementAdder(
  statements: Plan['statements'],
  code: string,
  ignoreClassMethods: readonly string[],
): (cursor: Cursor) => void {
  const hasRunes = code.includes('svelte/internal')
  const isIgnored = (cursor: Cursor | undefined): boolean =>
    !!cursor && (ignoreClassMethods.includes(methodName(cursor.node) ?? '') || isIgnored(cursor.parent))
  function add(cursor: Cursor, { start, end }: Node, site: Site): void {
    if (!ignoreClassMethods.length || !isIgnored(cursor)) statements.push({ start, end, site, isAdded: true })
  }

  return cursor => {
    const { node, scope } = cursor
    if (isUncountedDeclaration(cursor)) {
      const outer = cursor.parent!.node.declaration === node ? cursor.parent! : cursor
      add(cursor, node, { ...statementSite(outer), at: fromFirstDecorator(outer.node).start })
    } else if (hasRunes && isDerivedFromName(node)) {
      const name = childList(node, 'arguments')[0]!
      add(cursor, name, { kind: 'callee', scope, start: name.start, end: name.end })
    }
  }
}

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

/** Svelte shortens `$.derived(() => total())` to `$.derived(total)`, which leaves nothing to count. */
function isDerivedFromName(node: Node): boolean {
  if (node.type !== 'CallExpression') return false
  const callee = child(node, 'callee')
  const isDerived = nameOf(optionalChild(callee, 'object')) === '$' && nameOf(child(callee, 'property')) === 'derived'
  return isDerived && nameOf(childList(node, 'arguments')[0]) !== undefined
}
