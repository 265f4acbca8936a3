// Applies `sourceOnly` to code that is counted after compiling, such as components and pre-built files. Each statement,
// function and branch that the author wrote claims the one item that maps closest to it. The unclaimed items came from
// a compiler, and are dropped.
import type { Exclusions } from '../hints/exclusions'
import type { BranchItem, Items } from '../model/items'
import type { Mapped } from '../remap/mapper'
import type { MappedItems } from '../remap/remap'
import { constructsOf, type AuthoredBranch, type Constructs } from '../syntax/constructs'
import { contains, type Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { columnOf, lastAtMost, lineOf, type Position } from '../syntax/position'
import { placeIfBlocks } from './svelte-blocks'

interface Candidate {
  id: number
  /** The offsets in the source that the item's parts map to. Its own start is first. */
  points: number[]
  type?: string
  /** The item's code has a shape that compilers write, so it is claimed only when there is no other candidate. */
  looksGenerated: boolean
}

/**
 * Scores how well a candidate fits a construct. Lower is better, and undefined means not at all. `point` is the offset
 * at which the candidate was found.
 */
type Fit<Construct> = (construct: Construct, candidate: Candidate, point: number) => number | undefined

/** A module's items before remapping. */
export interface GeneratedCode extends Items {
  textOf: (span: Span) => string
  /**
   * A plugin has moved some of the source's code to other modules, so it is normal for a construct to have no item
   * here.
   */
  isSplit: boolean
}

const WORSE = 2 ** 32
const DECORATOR_CALL = /^[\w$.]*decorate\w*\(/i
/** The null check of a lowered `?.` or `??`, and the choice that follows it. */
const NULL_CHECK = /[=!]== void 0\)?$|(== null|=== void 0)\s*\?\s*$/

function isNullCheck({ type, start, end, arms }: BranchItem, { textOf }: GeneratedCode): boolean {
  if (type === 'binary-expr') return arms.length === 2 && NULL_CHECK.test(textOf({ start, end }))
  return (
    type === 'cond-expr' && textOf(arms[0]!) === 'void 0' && NULL_CHECK.test(textOf({ start, end: arms[0]!.start }))
  )
}

export function keepAuthored(
  items: MappedItems,
  generated: GeneratedCode,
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
      describe: (item: Item, id: number) => { places: Mapped[]; type?: string; looksGenerated?: boolean },
      authored: Construct[],
      fit: Fit<Construct>,
    ): Map<Construct, number> {
      const candidates = list.flatMap((item, id): Candidate[] => {
        if (item === undefined) return []
        const { places, type, looksGenerated = false } = describe(item, id)
        const points = places.map(place => offsetOf(place.start))
        return places[0]!.source === source ? [{ id, type, points, looksGenerated }] : []
      })
      const claims = claim(authored, candidates, fit, constructs, original!, generated.isSplit)
      const claimed = new Set(claims.values())
      for (const { id, points } of candidates) {
        const isUnsure = Number.isNaN(points[0]) || constructs.opaque.some(span => contains(span, points[0]!))
        if (!claimed.has(id) && !isUnsure) list[id] = undefined
      }
      return claims
    }

    // A plugin that splits a function off declares it as `const Part = () => …`. That statement is mapped into the
    // function, and the author's statement around the function must not claim it.
    const isDeclarationOfPart = (statement: Span, point: number): boolean =>
      generated.isSplit && constructs.functionHeads.some(head => contains(head, point) && isAround(statement, head))
    narrow(
      kept.statements,
      (place, id) => ({
        places: [place],
        looksGenerated: DECORATOR_CALL.test(generated.textOf(generated.statements[id]!)),
      }),
      constructs.statements,
      (statement, _, point) => (isDeclarationOfPart(statement, point) ? undefined : Math.abs(point - statement.start)),
    )
    narrow(
      kept.functions,
      ({ decl, body }) => ({ places: [decl, body] }),
      constructs.functionHeads.map(({ start, end }) => ({ start, end: end + 1 })),
      ({ end }, { points }) => Math.abs(points[1]! - (end - 1)),
    )
    const claims = narrow(
      kept.branches,
      ({ type, span, arms }, id) => ({
        type,
        places: [span, ...arms.filter(arm => !!arm)],
        looksGenerated: isNullCheck(generated.branches[id]!, generated),
      }),
      constructs.branches,
      fitOfBranch,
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

/** Whether a function is only a piece of a statement's value. */
function isAround(statement: Span, functionHead: Span): boolean {
  const { init, value } = statement as { init?: Span; value?: Span }
  return (init ?? value ?? statement).start < functionHead.start
}

/**
 * Scores a branch by its type and its arms. A lowered `?.` can start where the author's branch does, but its arms start
 * elsewhere.
 */
const fitOfBranch: Fit<AuthoredBranch> = ({ start, arms, types }, { type, points }, point) => {
  if (!types.includes(type!)) return undefined
  const [head, ...armPoints] = points
  const isOwnType = type === types[0]
  const isExact = armPoints.length === arms.length && armPoints.every((arm, index) => arm === arms[index])
  const isAnchored = armPoints.at(-1) === arms.at(-1) || (head === start && isOwnType)
  const rank = (isAnchored ? 0 : 4) + (isOwnType ? 0 : 2) + (isExact ? 0 : 1)
  return rank * WORSE + Math.abs(point - start)
}

/** The id of the candidate that each construct claims. */
function claim<Construct extends Span>(
  authored: Construct[],
  candidates: Candidate[],
  fit: Fit<Construct>,
  { attributes }: Constructs,
  { lines }: Original,
  isSplit: boolean,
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
        if (score !== undefined)
          offers.push({ construct, id: candidate.id, score: score + (candidate.looksGenerated ? 8 * WORSE : 0) })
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
  if (isSplit) return claims
  // Source maps are coarse, so a construct that found no item in its own span may claim one anywhere on its line.
  pass(({ start }) => {
    const line = lines.lineAt(start)
    return { start: lines.offsetAt(line, 0), end: line < lines.count ? lines.offsetAt(line + 1, 0) : Infinity }
  }, isOwn)
  return claims
}
