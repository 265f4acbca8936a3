import { allOf, type CountedItem } from '../../lines/pairing/counted-items'
import { pairWithSource } from '../../lines/pairing/pair-with-source'
import { addTests } from '../../record/combine/add-result'
import { testsOfItem, UNREPORTED_KEY, type FileResult } from '../../record/model/file-result'
import { armKey, functionKey } from '../../record/model/istanbul-data'
import { ADDED } from '../../record/model/unreported'
import type { Original } from '../../syntax/parsing/original'

/**
 * Adds the hits of `other`, which was compiled in another way, to the unreported items of `own` that have not run.
 * Unreported items have no reliable locations, so each side is paired with the source, and items that count the same
 * code are matched.
 */
export function addHitsToUnreported(own: FileResult, other: FileResult, readOriginal: () => Original): void {
  const { unreported } = own
  if (
    !unreported ||
    Object.values(unreported.before)
      .flat()
      .every(id => id === ADDED)
  )
    return
  const original = readOriginal()
  const pairedItems = (result: FileResult): CountedItem[] =>
    allOf(pairWithSource(result, original).items).filter(({ isPaired }) => isPaired)
  const others = new Map(pairedItems(other).map(item => [codeOf(item), item]))
  const hits = new Map<string, number>()
  for (const item of pairedItems(own)) {
    const partner = item.key.startsWith(UNREPORTED_KEY) && !item.hits ? others.get(codeOf(item)) : undefined
    if (!partner) continue
    hits.set(item.key, partner.hits)
    if (other.tests) addTests(unreported, [item.key.slice(UNREPORTED_KEY.length)], [testsOfItem(other, partner.key)])
  }
  addHitsByKey(unreported, hits, UNREPORTED_KEY)
}

/**
 * Identifies the code that an item counts. The two arms of an `if` without `else` have the same span, so the flag is a
 * part of it.
 */
export const codeOf = (item: CountedItem): string =>
  [item.kind, item.start, item.end, 'isMissingElse' in item && item.isMissingElse].join()

/** Adds hits that are listed by the keys of items. */
export function addHitsByKey({ data }: FileResult, hits: Map<string, number>, keyPrefix = ''): void {
  const hitsOf = (key: string): number => hits.get(keyPrefix + key) ?? 0
  for (const id in data.s) data.s[id]! += hitsOf(id)
  for (const id in data.f) data.f[id]! += hitsOf(functionKey(id))
  for (const id in data.b) data.b[id] = data.b[id]!.map((count, arm) => count + hitsOf(armKey(id, arm)))
}
