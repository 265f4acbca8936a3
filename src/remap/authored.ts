// `sourceOnly`. Each construct in the original syntax may claim one item, the one that maps closest to it.
// Items that nothing claims came from a compiler.
import type { Items } from '../model/items'
import { constructsOf, type Constructs } from '../syntax/constructs'
import type { Exclusions } from '../syntax/exclusions'
import { contains, type Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { columnOf, lastAtMost, lineOf, type Position } from '../syntax/position'
import type { Mapped } from './mapper'
import type { MappedItems } from './remap'
import { placeIfBlocks } from './svelte-blocks'

interface Candidate {
  id: number
  /** The offsets that the item's parts map to, its own start first. */
  points: number[]
  type?: string
}

/** Lower is a better fit; undefined is none. `point` is where the candidate was found. */
type Fit<Construct> = (construct: Construct, candidate: Candidate, point: number) => number | undefined

const WORSE = 2 ** 32

export function keepAuthored(
  items: MappedItems,
  generated: Items,
  originals: (Original | undefined)[],
  hints: (Exclusions | undefined)[],
): MappedItems {
  const kept = { statements: [...items.statements], functions: [...items.functions], branches: [...items.branches] }

  originals.forEach((original, source) => {
    if (!original?.root) return
    const constructs = constructsOf(original.root)
    const offsetOf = (at: Position): number => original.lines.offsetAt(lineOf(at), columnOf(at))

    function narrow<Item, Construct extends Span>(
      list: (Item | undefined)[],
      describe: (item: Item) => { places: Mapped[]; type?: string },
      authored: Construct[],
      fit: Fit<Construct>,
    ): Map<Construct, number> {
      const candidates = list.flatMap((item, id): Candidate[] => {
        const { places, type } = item === undefined ? { places: [], type: undefined } : describe(item)
        return places[0]?.source === source ? [{ id, type, points: places.map(place => offsetOf(place.start)) }] : []
      })
      const claims = claim(authored, candidates, fit, constructs, original!)
      const claimed = new Set(claims.values())
      for (const { id, points } of candidates) {
        const isUnsure = Number.isNaN(points[0]) || constructs.opaque.some(span => contains(span, points[0]!))
        if (!claimed.has(id) && !isUnsure) list[id] = undefined
      }
      return claims
    }

    narrow(
      kept.statements,
      place => ({ places: [place] }),
      constructs.statements,
      ({ start }, _, point) => Math.abs(point - start),
    )
    narrow(
      kept.functions,
      ({ decl, body }) => ({ places: [decl, body] }),
      constructs.functionHeads.map(({ start, end }) => ({ start, end: end + 1 })),
      ({ end }, { points }) => Math.abs(points[1]! - (end - 1)),
    )
    const claims = narrow(
      kept.branches,
      ({ type, span, arms }) => ({ type, places: [span, ...arms.filter(arm => !!arm)] }),
      constructs.branches,
      ({ start, lastArm, types }, { type, points }, point) => {
        if (!types.includes(type!)) return undefined
        const isOwnType = type === types[0]
        const isAnchored = points.at(-1) === lastArm || (points[0] === start && isOwnType)
        return Math.abs(point - start) + (isAnchored ? 0 : 2 * WORSE) + (isOwnType ? 0 : WORSE)
      },
    )
    if (constructs.branches.some(branch => branch.block)) {
      placeIfBlocks(kept.branches, generated.branches, {
        source,
        original,
        hints: hints[source],
        authored: constructs.branches,
        claims,
      })
    }
  })
  return kept
}

/** The id of the candidate that each construct claims. */
function claim<Construct extends Span>(
  authored: Construct[],
  candidates: Candidate[],
  fit: Fit<Construct>,
  { attributes }: Constructs,
  { lines }: Original,
): Map<Construct, number> {
  const index = candidates
    .flatMap(candidate => candidate.points.filter(Number.isFinite).map(point => ({ point, candidate })))
    .sort((a, b) => a.point - b.point)
  const points = index.map(entry => entry.point)
  const claimed = new Set<number>()
  const claims = new Map<Construct, number>()

  function pass(
    regionOf: (construct: Construct) => Span,
    isAllowed: (construct: Construct, point: number) => boolean,
  ): void {
    const offers: { construct: Construct; id: number; score: number }[] = []
    for (const construct of authored) {
      if (claims.has(construct)) continue
      const { start, end } = regionOf(construct)
      for (let at = lastAtMost(points, start - 1) + 1; points[at]! < end; at++) {
        const { point, candidate } = index[at]!
        const score = isAllowed(construct, point) ? fit(construct, candidate, point) : undefined
        if (score !== undefined) offers.push({ construct, id: candidate.id, score })
      }
    }
    for (const { construct, id } of offers.sort((a, b) => a.score - b.score || a.id - b.id)) {
      if (claimed.has(id) || claims.has(construct)) continue
      claimed.add(id)
      claims.set(construct, id)
    }
  }

  const isOwn = (construct: Construct, point: number): boolean =>
    !attributes.some(span => contains(span, point) && !contains(span, construct.start))
  pass(construct => construct, isOwn)
  // Source maps are coarse: when unsure, an item on the same line is kept.
  pass(({ start }) => {
    const line = lines.lineAt(start)
    return { start: lines.offsetAt(line, 0), end: line < lines.count ? lines.offsetAt(line + 1, 0) : Infinity }
  }, isOwn)
  return claims
}
