// A compiler may make a statement's expression a part of another, as when it lowers a field or minifies. The statement
// is then counted where that expression is.
import { getOrCreate } from '../../platform/support/collections'
import { optionalChild, type Node } from '../../syntax/parsing/node'
import { withoutTypeWrappers } from '../../syntax/parsing/types'
import { isAnonymousDefinition, valueSite } from '../instrument/counter-sites'
import type { CounterSite } from '../instrument/plan'
import { walkModule, type Cursor } from '../instrument/walk'

/** The places where a counter before a value changes nothing, as the type of the parent and its key. */
const PLAIN_PLACE = new RegExp(
  '^((Call|New)Expression arguments|AssignmentExpression right|(Sequence|Logical|Conditional|Binary)Expression \\w+|' +
    'ReturnStatement argument|ExpressionStatement expression|IfStatement test|(Object)?Property value)$',
)

/** The expression that a statement evaluates first. */
function expressionOf(statement: Node): Node | undefined {
  const key = { IfStatement: 'test', ExpressionStatement: 'expression', ReturnStatement: 'argument' }[statement.type]
  const value = key
    ? optionalChild(statement, key)
    : statement.type.startsWith('For')
      ? undefined
      : (optionalChild(statement, 'init') ?? optionalChild(statement, 'value'))
  return value && withoutTypeWrappers(value)
}

function isPlain({ node, parent, key }: Cursor): boolean {
  if (!parent || !PLAIN_PLACE.test(`${parent.node.type} ${key}`) || !/Expression$|Literal$/.test(node.type))
    return false
  if (
    parent.node.operator === 'in' ||
    parent.parent?.node.type === 'ObjectPattern' ||
    parent.node.method ||
    /^[gs]et$/.test(String(parent.node.kind))
  )
    return false
  // A counter would take away the name that a function gets from its place.
  const isNamed = key === 'value' || optionalChild(parent.node, 'left')?.type === 'Identifier'
  return !(isNamed && isAnonymousDefinition(node))
}

/**
 * Returns a function that finds the site for a written statement. `originOf` gives the offset in the source that a
 * mapping at exactly an offset of the code leads to.
 */
export function movedExpressions(
  code: string,
  root: Node,
  originOf: (offset: number) => number | undefined,
): (statement: Node) => CounterSite | undefined {
  const cursors = new Map<string, Cursor[]>()
  walkModule(code, root, () => ({
    enter(cursor) {
      const origin = isPlain(cursor) ? originOf(cursor.node.start) : undefined
      if (origin !== undefined) getOrCreate(cursors, `${cursor.node.type} ${origin}`, () => []).push(cursor)
    },
  }))
  return statement => {
    const value = expressionOf(statement)
    const [outer, ...others] = (value && cursors.get(`${value.type} ${value.start}`)) ?? []
    // Code that was copied has no one place.
    const isOne = outer && others.every(({ node }) => node.start === outer.node.start)
    return isOne ? valueSite(outer.parent!, outer.node) : undefined
  }
}
