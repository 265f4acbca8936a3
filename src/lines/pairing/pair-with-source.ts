import type { FileResult } from '../../record/model/file-result'
import type { Node, Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'
import { regionsOf, type Regions } from '../../syntax/regions/regions'
import { countedItemsOf, type CountedItem, type CountedItems } from './counted-items'
import { MapUnits } from './map-units'
import { pairBranches, type ArmsByNode } from './pair-branches'
import { pairFunctions } from './pair-functions'
import { pairStatements } from './pair-statements'
import { unreportedItemsOf, withPairedItems, withUnreportedItems } from './unreported-items'
import { writtenItemsOf } from './written-items'
import type { PairingRules } from './written-source'

/** The items that count the author's code, by the nodes of that code. */
export interface ItemsByNode extends ArmsByNode {
  statements: Map<Node, CountedItem>
  functions: Map<Node, CountedItem>
}

export interface PairedFile {
  regions: Regions
  units: MapUnits
  items: CountedItems
  /**
   * The compiled functions, reported or not, that pair with none of the author's. They are in the order of the compiled
   * code.
   */
  generatedFunctions: CountedItem[]
  links: ItemsByNode
  /**
   * The spans of source in which a compiler has removed an operator, as in `true && work()`. Each runs from one mapping
   * to the next.
   */
  folded: Span[]
}

/** Finds the code that each item of a result counts. The source map finds the statement, and structure the rest. */
export function pairWithSource(
  { data, unreported }: FileResult,
  original: Original,
  rules: PairingRules = { isIgnored: () => false },
): PairedFile {
  const isMisplaced = unreported?.wrongPlaces !== undefined
  const reported = isMisplaced ? unreportedItemsOf(unreported, original) : countedItemsOf(data, original)
  const items = unreported && !isMisplaced ? withUnreportedItems(reported, unreported, original) : reported
  // If the source map was for different text and no item could be placed again, the source may not be this code at
  // all. It is then treated as unparsable.
  const isLost = isMisplaced && !items.statements.length && !items.functions.length
  const root = isLost ? undefined : original.root
  const withShortCircuits = items.branches.some(({ type }) => isShortCircuitType(type))
  const regions = regionsOf({ ...original, root }, withShortCircuits)
  const writtenItems = writtenItemsOf(root, withShortCircuits)
  const units = new MapUnits(original, regions, writtenItems)
  const source = { regions, writtenItems, units, ...rules }
  const links = {
    statements: pairStatements(items.statements, source),
    functions: pairFunctions(items.functions, source),
    ...pairBranches(items.branches, source),
  }
  const offsets = unreported?.folded?.map(at => original.lines.offsetOf(at)) ?? []
  const folded = offsets.flatMap((start, index) => (index % 2 ? [] : [{ start, end: offsets[index + 1]! }]))
  const generatedFunctions = items.functions.filter(({ isPaired }) => !isPaired)
  return { generatedFunctions, regions, units, items: withPairedItems(reported, items), links, folded }
}
