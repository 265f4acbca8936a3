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
 * Makes a range from two numbers of a row. Ranges are most of the data, so equal ones share an object, as those of an
 * `if` do: it is a statement, a branch and an arm.
 */
function rangeIn(rows: Position[], at: number, latestByStart: Map<Position, Range>): Range {
  const start = rows[at]!
  const end = rows[at + 1]!
  const latest = latestByStart.get(start)
  if (latest && (start === NOWHERE || toPosition(latest.end) === end)) return latest
  const range = { start: latest?.start ?? toLocation(start), end: toLocation(end) }
  latestByStart.set(start, range)
  return range
}

/** A column may be `null`, because JSON writes `Infinity`, the end of a line, that way. */
export const toPosition = ({ line, column }: Location): Position => position(line, column ?? Infinity)
export const toPositionSpan = ({ start, end }: Range): PositionSpan => ({
  start: toPosition(start),
  end: toPosition(end),
})

/**
 * Returns Istanbul data for each source that has items. `onItem` is told which key each row of the layout got in its
 * file. No closure here holds the data: V8's optimized code would keep the first file's alive, and V8 would then
 * allocate that of all later files as if it were to last.
 */
export function toFileCoverages(
  layout: Layout,
  counts: Counts,
  onItem?: (kind: CountKind, row: number, file: FileCoverageData, key: string) => void,
): FileCoverageData[] {
  const { statements, functions, branches, arms } = layout
  const ranges = new Map<Position, Range>()
  const files = layout.sources.map(path => ({ data: emptyFile(path), s: 0, f: 0, b: 0 }))

  for (let row = 0, at = 0; at < statements.length; row++, at += WIDTH.statement) {
    const file = files[statements[at]!]!
    onItem?.('statements', row, file.data, String(file.s))
    file.data.statementMap[file.s] = rangeIn(statements, at + 1, ranges)
    file.data.s[file.s++] = counts.statements[row]!
  }

  for (let row = 0; row < layout.functionNames.length; row++) {
    const at = row * WIDTH.function
    const file = files[functions[at]!]!
    onItem?.('functions', row, file.data, functionKey(file.f))
    file.data.fnMap[file.f] = {
      name: layout.functionNames[row],
      decl: rangeIn(functions, at + 1, ranges),
      loc: rangeIn(functions, at + 3, ranges),
    } as FunctionMapping
    file.data.f[file.f++] = counts.functions[row]!
  }

  for (let row = 0, arm = 0; row < layout.branchTypes.length; row++) {
    const type = layout.branchTypes[row]
    const at = row * WIDTH.branch
    const file = files[branches[at]!]!
    // Sized exactly: an array that grows by `push` reserves room for many more.
    const locations = new Array<Range>(branches[at + 3]! | 0)
    const hits = new Array<number>(locations.length)
    for (let index = 0; index < hits.length; index++) {
      locations[index] = rangeIn(arms, arm * 2, ranges)
      onItem?.('arms', arm, file.data, armKey(file.b, index))
      hits[index] = counts.arms[arm++]!
    }
    file.data.branchMap[file.b] = { loc: rangeIn(branches, at + 1, ranges), type, locations } as BranchMapping
    file.data.b[file.b++] = hits
  }
  return files.filter(({ s, f, b }) => s + f + b > 0).map(({ data }) => data)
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
