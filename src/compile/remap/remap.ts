import type { BranchItem, Items } from '../../record/model/items'
import { NOWHERE, WIDTH, type Layout } from '../../record/model/layout'
import type { Exclusions } from '../../syntax/hints/exclusions'
import type { Span } from '../../syntax/parsing/node'
import type { Position } from '../../syntax/parsing/position'
import type { Mapped } from './mapper'

export interface MappedFunction {
  name: string
  decl: Mapped
  body: Mapped
}

export interface MappedBranch {
  type: string
  span: Mapped
  /** For each arm its place, or `null` for a missing `else`, or `undefined` when the arm is not counted. */
  arms: (Mapped | null | undefined)[]
}

/** A module's items in original positions, by counter id. An item that is not counted is `undefined`. */
export interface MappedItems {
  statements: (Mapped | undefined)[]
  functions: (MappedFunction | undefined)[]
  branches: (MappedBranch | undefined)[]
}

export const noPlaces = ({ statements, functions, branches }: Items): MappedItems => ({
  statements: statements.map(() => undefined),
  functions: functions.map(() => undefined),
  branches: branches.map(() => undefined),
})

export interface RemapOptions {
  /** Turns a number in an item's span, which may be an offset or a position, into a position. */
  toPosition: (value: number) => Position
  map: (start: Position, end: Position) => Mapped | undefined
  /** Whether an item is a compiler's helper code, which is then not counted at all. */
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
    // A missing `else` has no source location. As upstream, it is not reported when the other arm is dropped.
    return kept.some(Boolean) ? { type, span, arms: kept } : undefined
  }

  return {
    statements: items.statements.map(statement => {
      if (statement.isAdded || isDropped(statement) || generatedHints?.statement(toPosition(statement.start)))
        return undefined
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

/**
 * Builds the layout, in which each item has a row. With `mergesPlaces`, items that map to the same place share one row,
 * as upstream's do.
 */
export function layOut(mapped: MappedItems, items: Items, sources: string[], { mergesPlaces = true } = {}): Layout {
  const rows = { statements: [], functions: [], functionNames: [], branches: [], branchTypes: [], arms: [] }
  const layout: Layout = { sources, ...rows, targets: { statements: [], functions: [], arms: [] } }
  const { statements, functions, functionNames, branches, branchTypes, arms, targets } = layout
  const isAt = (table: Position[], at: number, { source, end }: Mapped): boolean =>
    table[at] === source && table[at + 2] === end

  const statementRows = new RowIndex(mergesPlaces)
  targets.statements = mapped.statements.map(place => {
    if (!place) return -1
    const known = statementRows.find(place.start, row => isAt(statements, row * WIDTH.statement, place))
    if (known !== undefined) return known
    statements.push(place.source, place.start, place.end)
    return statementRows.add(place.start)
  })

  const functionRows = new RowIndex(mergesPlaces)
  targets.functions = mapped.functions.map(fn => {
    if (!fn) return -1
    const { name, decl, body } = fn
    const known = functionRows.find(decl.start, row => isAt(functions, row * WIDTH.function, decl))
    if (known !== undefined) return known
    functions.push(decl.source, decl.start, decl.end, body.start, body.end)
    functionNames.push(name)
    return functionRows.add(decl.start)
  })

  const branchRows = new RowIndex(mergesPlaces)
  const firstArms: number[] = []
  targets.arms = mapped.branches.map((branch, id) => {
    if (!branch) return items.branches[id]!.arms.map(() => -1)
    const { type, span } = branch
    const first = arms.length
    for (const arm of branch.arms) if (arm !== undefined) arms.push(arm?.start ?? NOWHERE, arm?.end ?? NOWHERE)
    const count = (arms.length - first) / 2
    const isSame = (row: number): boolean =>
      branches[row * WIDTH.branch] === span.source &&
      branches[row * WIDTH.branch + 3] === count &&
      arms.slice(first).every((place, index) => place === arms[firstArms[row]! * 2 + index])
    let row = branchRows.find(arms[first]!, isSame)
    if (row === undefined) {
      row = branchRows.add(arms[first]!)
      firstArms.push(first / 2)
      branches.push(span.source, span.start, span.end, count)
      branchTypes.push(type)
    } else arms.length = first
    let next = firstArms[row]!
    return branch.arms.map(arm => (arm === undefined ? -1 : next++))
  })
  return layout
}

/** Numbers rows, and finds them by their start. */
class RowIndex {
  private readonly latest = new Map<Position, number>()
  /** For each row, the previous row that has the same start, so that those form a linked list. */
  private readonly earlier: (number | undefined)[] = []
  private size = 0

  constructor(private readonly mergesPlaces: boolean) {}

  find(start: Position, isSame: (row: number) => boolean): number | undefined {
    let row = this.mergesPlaces ? this.latest.get(start) : undefined
    while (row !== undefined && !isSame(row)) row = this.earlier[row]
    return row
  }

  add(start: Position): number {
    if (this.mergesPlaces) {
      this.earlier.push(this.latest.get(start))
      this.latest.set(start, this.size)
    }
    return this.size++
  }
}
