// Converts between this package's flat layouts and ordinary Istanbul data.
import type { BranchMapping, FileCoverageData, FunctionMapping, Location, Range } from 'istanbul-lib-coverage'
import type { Hits } from '../../platform/runtime/store'
import {
  columnOf,
  END_OF_LINE,
  lineOf,
  position,
  type Position,
  type PositionSpan,
} from '../../syntax/parsing/position'
import type { Items } from './items'
import { NOWHERE, WIDTH, type Layout } from './layout'

/** Hits by row of a layout. */
export interface Counts {
  statements: Float64Array
  functions: Float64Array
  arms: Float64Array
  unreported?: Counts
}

export type CountKind = 'statements' | 'functions' | 'arms'

export function emptyCounts(layout: Layout): Counts {
  return {
    statements: new Float64Array(layout.statements.length / WIDTH.statement),
    functions: new Float64Array(layout.functionNames.length),
    arms: new Float64Array(layout.arms.length / 2),
    unreported: layout.unreported && emptyCounts(layout.unreported.layout),
  }
}

export function addHits(counts: Counts, { targets, unreported }: Layout, hits: Hits): void {
  if (unreported) addHits(counts.unreported!, unreported.layout, hits)
  const add = (totals: Float64Array, row: number | undefined, count: number): void => {
    if (row !== undefined && row >= 0) totals[row]! += count
  }
  for (const id in hits.s) add(counts.statements, targets.statements[+id], hits.s[id]!)
  for (const id in hits.f) add(counts.functions, targets.functions[+id], hits.f[id]!)
  for (const id in hits.b) hits.b[id]!.forEach((count, arm) => add(counts.arms, targets.arms[+id]?.[arm], count))
}

/** A key names an item within its file: `3` is statement 3, `f3` is function 3, and `b3.1` is arm 1 of branch 3. */
export const functionKey = (id: string | number): string => `f${id}`
export const armKey = (id: string | number, arm: number): string => `b${id}.${arm}`

export function emptyFile(path: string): FileCoverageData {
  return { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} }
}

export function hasHits({ s, f }: Hits): boolean {
  return Object.values(s).some(Boolean) || Object.values(f).some(Boolean)
}

function toLocation(at: Position): Location {
  if (at === NOWHERE) return {} as Location
  const column = columnOf(at)
  return { line: lineOf(at), column: column === END_OF_LINE ? Infinity : column }
}

/**
 * Returns a function that makes a range from two numbers of a row. Ranges are most of a large project's memory, so
 * equal ones share an object, as those of an `if` do: it is a statement, a branch and an arm.
 */
function rangeMaker(): (rows: Position[], at: number) => Range {
  const latestByStart = new Map<Position, Range>()
  const nowhere = { start: toLocation(NOWHERE), end: toLocation(NOWHERE) }
  return (rows, at) => {
    const start = rows[at]!
    const end = rows[at + 1]!
    if (start === NOWHERE && end === NOWHERE) return nowhere
    const latest = latestByStart.get(start)
    if (latest && toPosition(latest.end) === end) return latest
    const range = { start: latest?.start ?? toLocation(start), end: toLocation(end) }
    latestByStart.set(start, range)
    return range
  }
}

/** A column may be `null`, because JSON writes `Infinity`, the end of a line, that way. */
export const toPosition = ({ line, column }: Location): Position => position(line, column ?? Infinity)
export const toPositionSpan = ({ start, end }: Range): PositionSpan => ({
  start: toPosition(start),
  end: toPosition(end),
})

/**
 * Returns Istanbul data for each source that has items. `onItem` is told which key each row of the layout got in its
 * file.
 */
export function toFileCoverages(
  layout: Layout,
  counts: Counts,
  onItem?: (kind: CountKind, row: number, file: FileCoverageData, key: string) => void,
): FileCoverageData[] {
  const { statements, functions, branches, arms } = layout
  const rangeIn = rangeMaker()
  const files: { data: FileCoverageData; s: number; f: number; b: number }[] = []
  const fileOf = (source: number) => (files[source] ??= { data: emptyFile(layout.sources[source]!), s: 0, f: 0, b: 0 })

  for (let row = 0, at = 0; at < statements.length; row++, at += WIDTH.statement) {
    const file = fileOf(statements[at]!)
    onItem?.('statements', row, file.data, String(file.s))
    file.data.statementMap[file.s] = rangeIn(statements, at + 1)
    file.data.s[file.s++] = counts.statements[row]!
  }

  layout.functionNames.forEach((name, row) => {
    const at = row * WIDTH.function
    const file = fileOf(functions[at]!)
    onItem?.('functions', row, file.data, functionKey(file.f))
    file.data.fnMap[file.f] = {
      name,
      decl: rangeIn(functions, at + 1),
      loc: rangeIn(functions, at + 3),
    } as FunctionMapping
    file.data.f[file.f++] = counts.functions[row]!
  })

  let arm = 0
  layout.branchTypes.forEach((type, row) => {
    const at = row * WIDTH.branch
    const file = fileOf(branches[at]!)
    // Sized exactly: an array that grows by `push` reserves room for many more.
    const locations = new Array<Range>(branches[at + 3]! | 0)
    const hits = new Array<number>(locations.length)
    for (let index = 0; index < hits.length; index++) {
      locations[index] = rangeIn(arms, arm * 2)
      onItem?.('arms', arm, file.data, armKey(file.b, index))
      hits[index] = counts.arms[arm++]!
    }
    file.data.branchMap[file.b] = { loc: rangeIn(branches, at + 1), type, locations } as BranchMapping
    file.data.b[file.b++] = hits
  })
  return files.flatMap(file => file.data)
}

/**
 * Reads the items of Istanbul data into arrays by id, with spans in positions. An id that the data skips gets an item
 * that maps nowhere.
 */
export function itemsOf(data: FileCoverageData): Items {
  const nowhere = { start: NOWHERE, end: NOWHERE }
  const byId = <From, To>(map: Record<string, From>, filler: To, convert: (item: From) => To): To[] => {
    const list: To[] = []
    for (const id in map) list[+id] = convert(map[id]!)
    return Array.from(list, item => item ?? filler)
  }
  return {
    statements: byId(data.statementMap, nowhere, toPositionSpan),
    functions: byId(data.fnMap, { name: '', decl: nowhere, body: nowhere }, ({ name, decl, loc }) => ({
      name,
      decl: toPositionSpan(decl ?? loc),
      body: toPositionSpan(loc),
    })),
    branches: byId(data.branchMap, { type: '', ...nowhere, arms: [] as (PositionSpan | undefined)[] }, branch => ({
      type: branch.type,
      ...toPositionSpan(branch.loc ?? branch.locations[0]),
      arms: branch.locations.map(arm => (arm.start?.line ? toPositionSpan(arm) : undefined)),
    })),
  }
}
