import { addTests } from '../combine/add-result'
import { armKey, functionKey } from '../model/istanbul-data'
import { testsOfItem, UNREPORTED_KEY, type FileResult } from '../model/outcome'
import { ADDED } from '../model/unreported'
import type { Original } from '../syntax/original'
import { allOf, type Mark } from './marks'
import { pairMarks } from './pair-marks'

/**
 * Gives unreported items that have not run the hits of `other`, which was compiled in another way. They have no places
 * to be matched by, so each side is paired with the source.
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
  const pairedMarks = (result: FileResult): Mark[] =>
    allOf(pairMarks(result, original).marks).filter(({ isPaired }) => isPaired)
  const others = new Map(pairedMarks(other).map(mark => [codeOf(mark), mark]))
  const hits = new Map<string, number>()
  for (const mark of pairedMarks(own)) {
    const partner = mark.key.startsWith(UNREPORTED_KEY) && !mark.hits ? others.get(codeOf(mark)) : undefined
    if (!partner) continue
    hits.set(mark.key, partner.hits)
    if (other.tests) addTests(unreported, [mark.key.slice(UNREPORTED_KEY.length)], [testsOfItem(other, partner.key)])
  }
  addHitsByKey(unreported, hits, UNREPORTED_KEY)
}

/** The two arms of an `if` without `else` have one span. */
const codeOf = (mark: Mark): string =>
  [mark.kind, mark.start, mark.end, 'isMissingElse' in mark && mark.isMissingElse].join()

/** Adds hits that are listed by the keys of marks. */
export function addHitsByKey({ data }: FileResult, hits: Map<string, number>, keyPrefix = ''): void {
  const hitsOf = (key: string): number => hits.get(keyPrefix + key) ?? 0
  for (const id in data.s) data.s[id]! += hitsOf(id)
  for (const id in data.f) data.f[id]! += hitsOf(functionKey(id))
  for (const id in data.b) data.b[id] = data.b[id]!.map((count, arm) => count + hitsOf(armKey(id, arm)))
}
