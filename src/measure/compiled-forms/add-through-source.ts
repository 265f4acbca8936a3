// Adds the hits of one compiled form of a source to another. A dev server, a build and Vitest may each compile it to
// different code, so items are matched through the source, and never by their columns alone.
import type { CountedItem } from '../../lines/pairing/counted-items'
import { ItemIndex } from '../../lines/pairing/item-index'
import { addResultTo, addTests } from '../../record/combine/add-result'
import { testsOfItem, UNREPORTED_KEY, type FileResult } from '../../record/model/file-result'
import { contains, visit, type Node } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isShortCircuitType } from '../../syntax/parsing/short-circuits'
import { PairedResult, placeOfRegion, type Sighting } from './paired-result'
import { addHitsByKey, addHitsToUnreported } from './unreported-hits'

/** Equal for two results with the same items. */
export function shapeOf({ data: { statementMap, fnMap, branchMap }, unreported }: FileResult): string {
  const functions = Object.values(fnMap).map(({ decl, loc }) => [decl, loc])
  return JSON.stringify([statementMap, functions, branchMap]) + (unreported ? shapeOf(unreported) : '')
}

/** Returns how many hits of the author's code have found no item. */
export function addThroughSource(own: FileResult, other: FileResult, readOriginal: () => Original): number {
  own.untested = false
  if (shapeOf(own) === shapeOf(other)) return addResultTo(own, other, false)
  const original = readOriginal()
  if (!original.root) {
    const unmatched = addResultTo(own, other, false)
    addHitsToUnreported(own, other, readOriginal)
    return unmatched
  }

  const [ours, theirs] = [new PairedResult(own, original), new PairedResult(other, original)]
  const sightings = sightingsFor(ours, theirs)
  const hits = new Map(Array.from(sightings, ([{ key }, { hits }]) => [key, hits]))
  addHitsByKey(own, hits)
  if (own.unreported) addHitsByKey(own.unreported, hits, UNREPORTED_KEY)
  for (const [{ key }, { items }] of other.tests ? sightings : []) {
    const isUnreported = key.startsWith(UNREPORTED_KEY)
    const tests = items.flatMap(item => testsOfItem(other, item.key))
    addTests(isUnreported ? own.unreported! : own, [key.slice(isUnreported ? UNREPORTED_KEY.length : 0)], [tests])
  }

  const lonely = theirs.items.filter(item => item.isPaired && item.hits && !ours.twinOf(item, theirs))
  const { code } = lonely.length ? new PairedResult(own, original) : ours
  const dropped = lonely.filter(({ start }) => code.regions.of(code.ownerAt(start)).reason).map(({ hits }) => hits)
  // With `shortCircuits` on one side only, an arm stays missed however often it ran.
  const unknown = [...ours.branchOf].flatMap(([arm, { type, start }]) =>
    isShortCircuitType(type) && !arm.hits && !sightings.has(arm) ? (theirs.timesAt(start)?.hits ?? 0) : [],
  )
  return [...dropped, ...unknown].reduce((sum, count) => sum + count, 0)
}

/** For each of our items, how often the other result ran the code that it counts. */
function sightingsFor(ours: PairedResult, theirs: PairedResult): Map<CountedItem, Sighting> {
  const sightings = new Map<CountedItem, Sighting>()
  const note = (item: CountedItem, sighting: Sighting | undefined): void => {
    if (sighting && !sightings.has(item)) sightings.set(item, sighting)
  }
  const regions = new Map(theirs.code.file.regions.all.map(region => [placeOfRegion(region), region]))
  const { file, links } = ours.code
  for (const region of file.regions.all) {
    if (region.kind !== 'markup') continue
    const { choice } = region
    for (const arm of choice ? ([0, 1] as const) : [])
      for (const item of links.choiceArm({ ...choice!, arm })) note(item, theirs.timesChosen({ ...choice!, arm }))
    const same = regions.get(placeOfRegion(region))
    if (!choice && same) for (const item of links.ownItems(region)) note(item, theirs.timesJudged(same) ?? NEVER)
  }
  const bindings = bindingsIn(ours.code.original.root!)
  const around = ({ start }: CountedItem): Sighting | undefined =>
    bindings.some(span => contains(span, start)) ? undefined : theirs.timesAt(start)
  for (const item of ours.items) {
    const twin = theirs.twinOf(item, ours)
    if (twin) note(item, { hits: twin.hits, items: [twin] })
    else if (item.kind === 'statement') note(item, around(item))
  }
  // A function may be mapped to the attribute that holds it, so its first statement tells more than its position does.
  const statements = new ItemIndex(ours.items.filter(({ kind }) => kind === 'statement'))
  for (const item of ours.items.filter(({ kind }) => kind === 'function')) {
    const first = statements.within({ start: item.start + 1, end: item.end })[0]
    note(item, item.isPaired ? around(item) : first && sightings.get(first))
  }
  return sightings
}

const NEVER: Sighting = { hits: 0, items: [] }

/** A `v-model` or `bind:` compiles to code that reads and code that writes, and both are mapped to the same place. */
function bindingsIn(root: Node): Node[] {
  const bindings: Node[] = []
  visit(root, node => void ((node.directive === 'model' || node.type === 'BindDirective') && bindings.push(node)))
  return bindings
}
