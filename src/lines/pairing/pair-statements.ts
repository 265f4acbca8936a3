import { groupBy } from '../../platform/support/collections'
import { child, childList, isField, type Node, type Span } from '../../syntax/parsing/node'
import type { StatementRegion } from '../../syntax/regions/region'
import { moveTo, type CountedItem } from './counted-items'
import { Pairs, type CompiledCandidate, type WrittenCandidate } from './pairs'
import type { WrittenSource } from './written-source'

interface WrittenStatement extends WrittenCandidate {
  /** Absent for the value that an arrow returns. */
  region?: StatementRegion
}

type FoundStatement = CompiledCandidate & { item: CountedItem }

/**
 * Pairs the compiled statements with those that the author wrote, and moves each item to its statement. Returns the
 * items by their nodes.
 */
export function pairStatements(
  items: CountedItem[],
  { regions, writtenItems, units, isIgnored, evidence }: WrittenSource,
): Map<Node, CountedItem> {
  const written = (span: Span, isOptional = false): WrittenCandidate => ({
    start: span.start,
    end: span.end,
    place: span.start,
    isOptional: isOptional || isIgnored(span.start),
  })
  const statements = new Map(
    regions.statements.map((region): [StatementRegion, WrittenStatement] => {
      const { valueStart: start, end, isDeclaration } = region
      // Declarations get a type of their own, so that they are never paired by order. Most of them have no item.
      return [
        region,
        { ...written({ start, end }, isDeclaration), region, ...(isDeclaration && { type: 'declaration' }) },
      ]
    }),
  )
  const returns = writtenItems.functions.flatMap(({ body }) => (body.type === 'BlockStatement' ? [] : [written(body)]))
  const found = items
    .filter(({ isAdded }) => !isAdded)
    .map((item): FoundStatement => ({ item, place: units.placeOf(item), ...units.extentOf([item.start], item.end) }))
  const inOrder = [...statements.values(), ...returns].sort((a, b) => a.start - b.start)
  const pairs = new Pairs<WrittenStatement, FoundStatement>(
    inOrder,
    found,
    units,
    (code, { item }) => item.isAdded || (evidence?.mayCount(item, code) ?? true),
  )

  for (const item of items) {
    const region = item.isAdded ? units.statementAt(item.start) : undefined
    const declaration = region?.isDeclaration ? statements.get(region)! : undefined
    if (declaration && !pairs.isTaken(declaration)) pairs.add(declaration, { ...item, item, place: item.start })
  }

  const bySpan = new Map(inOrder.map(statement => [`${statement.start} ${statement.end}`, statement]))
  pairs.addOnly(({ item }) => bySpan.get(`${item.start} ${item.end}`))

  const homes = groupBy(found, ({ place }) => (place === undefined ? undefined : units.statementAt(place)))
  function addOwnStatements(fits: (found: FoundStatement, region: StatementRegion) => boolean): void {
    for (const [region, inside] of homes) {
      if (!region || pairs.isTaken(statements.get(region)!)) continue
      const own = ownStatement(
        inside.filter(candidate => !pairs.partners.has(candidate)),
        region,
      )
      if (own && fits(own, region)) pairs.add(statements.get(region)!, own)
    }
  }
  addOwnStatements(({ item }, { valueStart }) => units.tokenAt(item.start) === units.tokenAt(valueStart))
  pairs.addInRuns()
  addOwnStatements(() => true)
  pairs.addInUnits()
  const returnsByToken = new Map(returns.map(value => [units.tokenAt(value.start), value]))
  pairs.addFirst(({ item }) => returnsByToken.get(units.tokenAt(item.start)))
  pairs.addInRuns()
  pairs.addUnplaced()

  const links = new Map<Node, CountedItem>()
  for (const [{ item }, statement] of pairs.partners) {
    moveTo(item, statement)
    if (statement.region) links.set(statement.region.node, item)
  }
  return links
}

/**
 * Chooses, among the compiled statements that are mapped into a written one, the one that counts it. That is the first,
 * except for any code that a compiler made of a field's name or a pattern, which ends before the value.
 */
function ownStatement(inside: FoundStatement[], region: StatementRegion): FoundStatement | undefined {
  const { node, valueStart } = region
  const isInDecorator = ({ start }: CountedItem): boolean =>
    childList(node, 'decorators').some(({ start: at, end }) => at < start && start < end)
  // A declaration has a statement only where a compiler has made one of it, as for an enum or a decorated class.
  if (region.isDeclaration && node.type !== 'TSEnumDeclaration')
    return inside.find(
      ({ item }) => node.type === 'ClassDeclaration' && item.start < child(node, 'body').start && !isInDecorator(item),
    )
  const hasPattern = node.type === 'VariableDeclarator' && child(node, 'id').type !== 'Identifier'
  const isForName = ({ item: { start, end } }: FoundStatement): boolean =>
    (isField(node) || hasPattern) && start <= end && end <= valueStart
  return inside.find(found => !isForName(found)) ?? inside[0]
}
