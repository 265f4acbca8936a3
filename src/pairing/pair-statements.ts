import type { StatementRegion } from '../regions/region'
import { groupBy } from '../support/collections'
import { child, childList, isField, type Node, type Span } from '../syntax/node'
import { moveTo, type Mark } from './marks'
import { Pairs, type Found, type Written } from './pairs'
import type { Source } from './source'

interface WrittenStatement extends Written {
  /** Absent for the value that an arrow returns. */
  region?: StatementRegion
}

type FoundStatement = Found & { mark: Mark }

/** Moves the marks of the author's statements to them, and returns them by the nodes of their regions. */
export function pairStatements(marks: Mark[], { regions, items, units, isIgnored }: Source): Map<Node, Mark> {
  const written = (span: Span, isOptional = false): Written => ({
    start: span.start,
    end: span.end,
    place: span.start,
    isOptional: isOptional || isIgnored(span.start),
  })
  const statements = new Map(
    regions.statements.map((region): [StatementRegion, WrittenStatement] => {
      const { valueStart: start, end, isDeclaration } = region
      // Order says nothing about declarations, most of which have no mark.
      return [
        region,
        { ...written({ start, end }, isDeclaration), region, ...(isDeclaration && { type: 'declaration' }) },
      ]
    }),
  )
  const returns = items.functions.flatMap(({ body }) => (body.type === 'BlockStatement' ? [] : [written(body)]))
  const found = marks
    .filter(({ isAdded }) => !isAdded)
    .map((mark): FoundStatement => ({ mark, place: units.placeOf(mark), ...units.extentOf([mark.start], mark.end) }))
  const inOrder = [...statements.values(), ...returns].sort((a, b) => a.start - b.start)
  const pairs = new Pairs<WrittenStatement, FoundStatement>(inOrder, found, units)

  for (const mark of marks) {
    const region = mark.isAdded ? units.statementAt(mark.start) : undefined
    const declaration = region?.isDeclaration ? statements.get(region)! : undefined
    if (declaration && !pairs.isTaken(declaration)) pairs.add(declaration, { ...mark, mark, place: mark.start })
  }

  const homes = groupBy(found, ({ place }) => (place === undefined ? undefined : units.statementAt(place)))
  function addOwnStatements(fits: (found: FoundStatement, region: StatementRegion) => boolean): void {
    for (const [region, inside] of homes) {
      if (!region || pairs.isTaken(statements.get(region)!)) continue
      const own = ownStatement(
        inside.filter(item => !pairs.partners.has(item)),
        region,
      )
      if (own && fits(own, region)) pairs.add(statements.get(region)!, own)
    }
  }
  addOwnStatements(({ mark }, { valueStart }) => units.tokenAt(mark.start) === units.tokenAt(valueStart))
  pairs.addInRuns()
  addOwnStatements(() => true)
  pairs.addInUnits()
  const returnsByToken = new Map(returns.map(value => [units.tokenAt(value.start), value]))
  pairs.addFirst(({ mark }) => returnsByToken.get(units.tokenAt(mark.start)))
  pairs.addInRuns()
  pairs.addUnplaced()

  const links = new Map<Node, Mark>()
  for (const [{ mark }, statement] of pairs.partners) {
    moveTo(mark, statement)
    if (statement.region) links.set(statement.region.node, mark)
  }
  return links
}

/** A statement comes before what is inside it. Code for a field's name, or in a pattern, ends before its value. */
function ownStatement(inside: FoundStatement[], region: StatementRegion): FoundStatement | undefined {
  const { node, valueStart } = region
  const isInDecorator = ({ start }: Mark): boolean =>
    childList(node, 'decorators').some(({ start: at, end }) => at < start && start < end)
  // A declaration has a statement only where a compiler has made one of it, as of an enum or a decorated class.
  if (region.isDeclaration && node.type !== 'TSEnumDeclaration')
    return inside.find(
      ({ mark }) => node.type === 'ClassDeclaration' && mark.start < child(node, 'body').start && !isInDecorator(mark),
    )
  const hasPattern = node.type === 'VariableDeclarator' && child(node, 'id').type !== 'Identifier'
  const isForName = ({ mark: { start, end } }: FoundStatement): boolean =>
    (isField(node) || hasPattern) && start <= end && end <= valueStart
  return inside.find(found => !isForName(found)) ?? inside[0]
}
