// Between this package's flat layouts and ordinary Istanbul data.
import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import type { Hits } from '../runtime/store'
import { getOrCreate } from '../support/collections'
import type { Span } from '../syntax/node'
import { columnOf, END_OF_LINE, lineOf, position, type Position } from '../syntax/position'
import type { Items } from './items'
import { NOWHERE, type Layout } from './layout'

/** Hits by row of a layout. */
export interface Counts {
  statements: Float64Array
  functions: Float64Array
  arms: Float64Array
}

export function emptyCounts(layout: Layout): Counts {
  return {
    statements: new Float64Array(layout.statements.length),
    functions: new Float64Array(layout.functions.length),
    arms: new Float64Array(layout.branches.reduce((sum, row) => sum + row[4].length / 2, 0)),
  }
}

export function addHits(counts: Counts, { targets }: Layout, hits: Hits): void {
  const add = (totals: Float64Array, row: number | undefined, count: number): void => {
    if (row !== undefined && row >= 0) totals[row]! += count
  }
  for (const id in hits.s) add(counts.statements, targets.statements[+id], hits.s[id]!)
  for (const id in hits.f) add(counts.functions, targets.functions[+id], hits.f[id]!)
  for (const id in hits.b) hits.b[id]!.forEach((count, arm) => add(counts.arms, targets.arms[+id]?.[arm], count))
}

/** A key names an item within its file. A statement's is its id. */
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

/** Items that start or end at one place share its object: they are most of a large project's memory. */
function rangeMaker(): (start: Position, end: Position) => Range {
  const locations = new Map<Position, Location>()
  const locationAt = (at: Position): Location => getOrCreate(locations, at, () => toLocation(at))
  return (start, end) => ({ start: locationAt(start), end: locationAt(end) })
}

/** JSON turns `Infinity` into `null`. */
export const toPosition = ({ line, column }: Location): Position => position(line, column ?? Infinity)
export const toSpan = ({ start, end }: Range): Span => ({ start: toPosition(start), end: toPosition(end) })

/** One object for each source that has items. `onItem` learns which key each row got in its file. */
export function toFileCoverages(
  layout: Layout,
  counts: Counts,
  onItem?: (kind: keyof Counts, row: number, file: FileCoverageData, key: string) => void,
): FileCoverageData[] {
  const toRange = rangeMaker()
  const files = new Map<number, { data: FileCoverageData; s: number; f: number; b: number }>()
  const fileOf = (source: number) =>
    getOrCreate(files, source, () => ({ data: emptyFile(layout.sources[source]!), s: 0, f: 0, b: 0 }))

  layout.statements.forEach(([source, start, end], row) => {
    const file = fileOf(source)
    onItem?.('statements', row, file.data, String(file.s))
    file.data.statementMap[file.s] = toRange(start, end)
    file.data.s[file.s++] = counts.statements[row]!
  })
  layout.functions.forEach(([source, name, declStart, declEnd, start, end], row) => {
    const file = fileOf(source)
    onItem?.('functions', row, file.data, functionKey(file.f))
    file.data.fnMap[file.f] = {
      name,
      decl: toRange(declStart, declEnd),
      loc: toRange(start, end),
    } as FileCoverageData['fnMap'][string]
    file.data.f[file.f++] = counts.functions[row]!
  })
  let arm = 0
  for (const [source, type, start, end, arms] of layout.branches) {
    const file = fileOf(source)
    // Sized exactly: an array that grows by `push` reserves room for many more.
    const locations = new Array<Range>(arms.length / 2)
    const hits = new Array<number>(arms.length / 2)
    for (let index = 0; index < hits.length; index++) {
      locations[index] = toRange(arms[index * 2]!, arms[index * 2 + 1]!)
      onItem?.('arms', arm, file.data, armKey(file.b, index))
      hits[index] = counts.arms[arm++]!
    }
    file.data.branchMap[file.b] = { loc: toRange(start, end), type, locations } as FileCoverageData['branchMap'][string]
    file.data.b[file.b++] = hits
  }
  return Array.from(files.values(), file => file.data)
}

/** The items of Istanbul data, in positions and by id. An id that the data skips gets an item that maps nowhere. */
export function itemsOf(data: FileCoverageData): Items {
  const nowhere = { start: NOWHERE, end: NOWHERE }
  const byId = <From, To>(map: Record<string, From>, convert: (item: From) => To, filler: To): To[] => {
    const list: To[] = []
    for (const id in map) list[+id] = convert(map[id]!)
    return Array.from(list, item => item ?? filler)
  }
  return {
    statements: byId(data.statementMap, toSpan, nowhere),
    functions: byId(data.fnMap, ({ name, decl, loc }) => ({ name, decl: toSpan(decl ?? loc), body: toSpan(loc) }), {
      name: '',
      decl: nowhere,
      body: nowhere,
    }),
    branches: byId(
      data.branchMap,
      ({ type, loc, locations }) => ({
        type,
        ...toSpan(loc ?? locations[0]),
        arms: locations.map(arm => (arm.start?.line ? toSpan(arm) : undefined)),
      }),
      { type: '', ...nowhere, arms: [] },
    ),
  }
}
