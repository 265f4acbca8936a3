// Adds the hits of a running app to a unit run's result. A dev server, a build and Vitest may each compile a source to
// different code, so items are matched through the source, and never by their columns alone.
import { addResultTo, addTests } from '../../combine/add-result'
import { armKey, functionKey } from '../../model/istanbul-data'
import { testsOfItem, UNREPORTED_KEY, type FileResult } from '../../model/outcome'
import type { CountedItem } from '../../pairing/counted-items'
import { addHitsByKey, addHitsToUnreported } from '../../pairing/unreported-hits'
import type { Region } from '../../regions/region'
import type { Original } from '../../syntax/original'
import { Account, placeOfRegion, type Sighting } from './account'

/** Equal for two results with the same items. */
export function shapeOf({ data: { statementMap, fnMap, branchMap }, unreported }: FileResult): string {
  const functions = Object.values(fnMap).map(({ decl, loc }) => [decl, loc])
  return JSON.stringify([statementMap, functions, branchMap]) + (unreported ? shapeOf(unreported) : '')
}

/** Returns how many hits of the author's code have found no item. */
export function addAppHits(own: FileResult, app: FileResult, readOriginal: () => Original): number {
  own.untested = false
  if (shapeOf(own) === shapeOf(app)) return addResultTo(own, app, false)
  const original = readOriginal()
  if (!original.root) {
    const unmatched = addResultTo(own, app, false)
    addHitsToUnreported(own, app, readOriginal)
    return unmatched
  }

  const [ours, theirs] = [new Account(own, original), new Account(app, original)]
  const sightings = sightingsFor(ours, theirs)
  const hits = new Map(Array.from(sightings, ([{ key }, { hits }]) => [key, hits]))
  addHitsByKey(own, hits)
  if (own.unreported) addHitsByKey(own.unreported, hits, UNREPORTED_KEY)
  for (const [{ key }, { items }] of app.tests ? sightings : []) {
    const isUnreported = key.startsWith(UNREPORTED_KEY)
    const tests = items.flatMap(item => testsOfItem(app, item.key))
    addTests(isUnreported ? own.unreported! : own, [key.slice(isUnreported ? UNREPORTED_KEY.length : 0)], [tests])
  }

  const lonely = theirs.items.filter(item => !ours.twinOf(item, theirs))
  const merged = lonely.length ? new Account(own, original) : ours
  const adopted = adoptUncounted(merged, theirs, lonely)
  const isMissed = ({ start }: CountedItem): boolean => !!merged.code.regions.of(merged.code.ownerAt(start)).reason
  const dropped = lonely.filter(item => item.isPaired && !adopted.has(item) && isMissed(item))
  // An arm that only the unit run counts, as with `shortCircuits` on one side, stays missed however often it ran.
  const uncounted = ours.items.filter(item => item.isPaired && item.kind === 'arm' && !sightings.has(item))
  const unknown = uncounted.map(arm => theirs.timesAt(ours.branchOf.get(arm)!.start)?.hits ?? 0)
  return [...dropped.map(({ hits }) => hits), ...unknown].reduce((sum, count) => sum + count, 0)
}

/** For each of our items, how often the app ran the code that it counts. */
function sightingsFor(ours: Account, theirs: Account): Map<CountedItem, Sighting> {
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
  for (const item of ours.items) {
    const twin = theirs.twinOf(item, ours)
    if (twin) note(item, { hits: twin.hits, items: [twin] })
    else if (item.kind !== 'arm') note(item, theirs.timesAt(item.start))
  }
  return sightings
}

const NEVER: Sighting = { hits: 0, items: [] }

/**
 * Takes over the app's items for code that the unit run has no counter for, such as the handlers of a component that it
 * compiled for a server. Returns those items.
 */
function adoptUncounted({ code, result: own }: Account, theirs: Account, lonely: CountedItem[]): Set<CountedItem> {
  const isUncounted = (region: Region): boolean => code.regions.of(region).reason === 'unmeasured'
  const reported = lonely.filter(({ key }) => !key.startsWith(UNREPORTED_KEY))
  const adopted = new Set(reported.filter(({ start }) => isUncounted(code.ownerAt(start))))
  const [into, from] = [own.data, theirs.result.data]
  const nextIn = (table: object): string => String(Object.keys(table).length)
  const copyTests = (to: string, key: string): void => addTests(own, [to], [theirs.result.tests?.[key]])
  for (const item of adopted) {
    const id = /\d+/.exec(item.key)![0]
    if (item.kind === 'statement') {
      const next = nextIn(into.s)
      into.statementMap[next] = from.statementMap[id]!
      into.s[next] = item.hits
      copyTests(next, id)
    } else if (item.kind === 'function') {
      const next = nextIn(into.f)
      into.fnMap[next] = from.fnMap[id]!
      into.f[next] = item.hits
      copyTests(functionKey(next), item.key)
    } else if (item.key === armKey(id, 0) && item.isPaired) {
      const next = nextIn(into.b)
      into.branchMap[next] = from.branchMap[id]!
      into.b[next] = [...from.b[id]!]
      from.b[id]!.forEach((_, arm) => copyTests(armKey(next, arm), armKey(id, arm)))
    }
  }
  return adopted
}
