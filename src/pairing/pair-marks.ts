import type { FileResult } from '../model/outcome'
import { regionsOf, type Regions } from '../regions/regions'
import type { Node, Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { isShortCircuitType } from '../syntax/short-circuits'
import { marksOf, type Mark, type Marks } from './marks'
import { pairBranches, type BranchLinks } from './pair-branches'
import { pairFunctions } from './pair-functions'
import { pairStatements } from './pair-statements'
import { Units } from './units'
import { unreportedMarksOf, withPairedMarks, withUnreportedMarks } from './unreported-marks'
import { writtenItemsOf } from './written-items'

/** The marks that count the author's code, by the nodes of that code. */
export interface Links extends BranchLinks {
  statements: Map<Node, Mark>
  functions: Map<Node, Mark>
}

export interface PairedFile {
  regions: Regions
  units: Units
  marks: Marks
  /** The functions that pair with none of the author's, unreported ones too, in the order of the compiled code. */
  generatedFunctions: Mark[]
  links: Links
  /** Stretches of source, each from one mapping to the next, in which a compiler has removed an operator. */
  folded: Span[]
}

/** Finds the code that each item of a result counts. The source map finds the statement, and structure the rest. */
export function pairMarks(
  { data, unreported }: FileResult,
  original: Original,
  isIgnored: (offset: number) => boolean = () => false,
): PairedFile {
  const isMisplaced = unreported?.wrongPlaces !== undefined
  const reported = isMisplaced ? unreportedMarksOf(unreported, original) : marksOf(data, original)
  const marks = unreported && !isMisplaced ? withUnreportedMarks(reported, unreported, original) : reported
  // With no mark that can be placed, not even the structure of the source is known to be that of the code.
  const isLost = isMisplaced && !marks.statements.length && !marks.functions.length
  const root = isLost ? undefined : original.root
  const withShortCircuits = marks.branches.some(({ type }) => isShortCircuitType(type))
  const regions = regionsOf({ ...original, root }, withShortCircuits)
  const items = writtenItemsOf(root, withShortCircuits)
  const units = new Units(original, regions, items)
  const source = { regions, items, units, isIgnored }
  const links = {
    statements: pairStatements(marks.statements, source),
    functions: pairFunctions(marks.functions, source),
    ...pairBranches(marks.branches, source),
  }
  const offsets = unreported?.folded?.map(at => original.lines.offsetOf(at)) ?? []
  const folded = offsets.flatMap((start, index) => (index % 2 ? [] : [{ start, end: offsets[index + 1]! }]))
  const generatedFunctions = marks.functions.filter(({ isPaired }) => !isPaired)
  return { generatedFunctions, regions, units, marks: withPairedMarks(reported, marks), links, folded }
}
