import type { BranchItem, Items } from '../model/items'
import { NOWHERE, type Layout } from '../model/layout'
import type { Exclusions } from '../syntax/exclusions'
import type { Span } from '../syntax/node'
import type { Position } from '../syntax/position'
import type { Mapped } from './mapper'

export interface MappedFunction {
  name: string
  decl: Mapped
  body: Mapped
}

export interface MappedBranch {
  type: string
  span: Mapped
  /** By arm: its place, `null` for a missing `else`, or `undefined` when it is not counted. */
  arms: (Mapped | null | undefined)[]
}

/** A module's items in original positions, by counter id. An item that is not counted is `undefined`. */
export interface MappedItems {
  statements: (Mapped | undefined)[]
  functions: (MappedFunction | undefined)[]
  branches: (MappedBranch | undefined)[]
}

export interface RemapOptions {
  /** Converts the numbers in the items' spans. */
  toPosition: (value: number) => Position
  map: (start: Position, end: Position) => Mapped | undefined
  /** Tells items that are not to be counted at all. */
  isHelper?: (start: Position, end: Position) => boolean
  /** Hints in the generated code. */
  generatedHints?: Exclusions
  /** Hints in each source. */
  sourceHints?: (Exclusions | undefined)[]
}

/** Finds each item's original place. Items without one, and those that a hint leaves out, are dropped. */
export function mapItems(
  items: Items,
  { toPosition, map, isHelper, generatedHints, sourceHints = [] }: RemapOptions,
): MappedItems {
  const mapSpan = (span: Span): Mapped | undefined => map(toPosition(span.start), toPosition(span.end))

  const isDropped = (span: Span): boolean => isHelper?.(toPosition(span.start), toPosition(span.end)) ?? false

  function mapBranch(branch: BranchItem): MappedBranch | undefined {
    if (isDropped(branch)) return undefined
    const { type } = branch
    const arms = branch.arms.map((arm, index) => {
      if (generatedHints?.arm(type, toPosition(branch.start), index, arm && toPosition(arm.start))) return undefined
      return arm ? mapSpan(arm) : null
    })
    const first = arms.find(Boolean)
    if (!first || arms.some(arm => arm && arm.source !== first.source)) return undefined
    const whole =
      type === 'if' && arms[0]?.start !== undefined && branch.arms[0]!.start === branch.start
        ? arms[0]
        : mapSpan(branch)
    const span = whole?.source === first.source ? whole : first
    const hints = sourceHints[first.source]
    const kept = hints
      ? arms.map((arm, index) => (hints.arm(type, span.start, index, arm?.start) ? undefined : arm))
      : arms
    // A missing `else` has no place of its own: as upstream, it is not reported without its `if` arm.
    return kept.some(Boolean) ? { type, span, arms: kept } : undefined
  }

  return {
    statements: items.statements.map(statement => {
      if (isDropped(statement) || generatedHints?.statement(toPosition(statement.start))) return undefined
      const mapped = mapSpan(statement)
      return mapped && sourceHints[mapped.source]?.statement(mapped.start) ? undefined : mapped
    }),
    functions: items.functions.map((fn, id) => {
      if (isDropped(fn.body) || generatedHints?.function(toPosition(fn.decl.start), toPosition(fn.body.start)))
        return undefined
      const decl = mapSpan(fn.decl)
      const body = mapSpan(fn.body)
      if (!decl || decl.source !== body?.source || sourceHints[decl.source]?.function(decl.start, body.start))
        return undefined
      return { name: fn.name ?? `(anonymous_${id})`, decl, body }
    }),
    branches: items.branches.map(mapBranch),
  }
}

/** Gives each distinct place one row. Items that map to the same place feed the same row. */
export function layOut(mapped: MappedItems, items: Items, sources: string[]): Layout {
  const layout: Layout = {
    sources,
    statements: [],
    functions: [],
    branches: [],
    targets: { statements: [], functions: [], arms: [] },
  }

  const statementRows = new PlaceIndex<Mapped>(isSamePlace)
  layout.targets.statements = mapped.statements.map(place =>
    place
      ? statementRows.indexOf(
          place.start,
          place,
          () => layout.statements.push([place.source, place.start, place.end]) - 1,
        )
      : -1,
  )

  const functionRows = new PlaceIndex<Mapped>(isSamePlace)
  layout.targets.functions = mapped.functions.map(fn => {
    if (!fn) return -1
    const { name, decl, body } = fn
    return functionRows.indexOf(
      decl.start,
      decl,
      () => layout.functions.push([decl.source, name, decl.start, decl.end, body.start, body.end]) - 1,
    )
  })

  let armCount = 0
  const branchRows = new PlaceIndex<number[]>(
    (a, b) => a.length === b.length && a.every((value, index) => value === b[index]),
  )
  layout.targets.arms = mapped.branches.map((branch, id) => {
    if (!branch) return items.branches[id]!.arms.map(() => -1)
    const { type, span } = branch
    const arms: Position[] = []
    for (const arm of branch.arms) if (arm !== undefined) arms.push(arm?.start ?? NOWHERE, arm?.end ?? NOWHERE)
    let next = branchRows.indexOf(arms[0]!, [span.source, ...arms], () => {
      layout.branches.push([span.source, type, span.start, span.end, arms.slice()])
      return (armCount += arms.length / 2) - arms.length / 2
    })
    return branch.arms.map(arm => (arm === undefined ? -1 : next++))
  })
  return layout
}

const isSamePlace = (a: Mapped, b: Mapped): boolean => a.end === b.end && a.source === b.source

/** Remembers a number for each place, by its start. */
class PlaceIndex<Place> {
  private readonly byStart = new Map<Position, [Place, number][]>()

  constructor(private readonly isSame: (a: Place, b: Place) => boolean) {}

  indexOf(start: Position, place: Place, create: () => number): number {
    const known = this.byStart.get(start)
    const found = known?.find(([other]) => this.isSame(place, other))
    if (found) return found[1]
    const index = create()
    if (known) known.push([place, index])
    else this.byStart.set(start, [[place, index]])
    return index
  }
}
