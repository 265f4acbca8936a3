// How one file's result is stored, wherever it is stored. An app's page reads this form too.
import type { BranchMapping, FunctionMapping, Range } from 'istanbul-lib-coverage'
import { getOrCreate } from '../../platform/support/collections'
import type { FileResult, Unreported } from '../model/file-result'
import { armKey, emptyFile, functionKey } from '../model/istanbul-data'
import { forReading } from '../model/packed-data'
import type { UnreportedLinks } from '../model/unreported'
import { fromSteps, TestSets, type Numbering } from './test-sets'

/** Start line and column, and end line and column. -1 is the line's end; a missing `else` is all zeros. */
export type StoredRange = [number, number, number, number]

function toStoredRange({ start, end }: Range): StoredRange {
  return start.line ? [start.line, start.column, end.line, Number.isFinite(end.column) ? end.column : -1] : [0, 0, 0, 0]
}

function toRange([line, column, endLine, endColumn]: StoredRange): Range {
  if (!line) return { start: {}, end: {} } as Range
  return { start: { line, column }, end: { line: endLine, column: endColumn < 0 ? Infinity : endColumn } }
}

/** An index into `sets`, and the hits. */
export type Usage = [number, number]

export interface FileEntry extends Pick<FileResult, 'rules'> {
  /** A digest of the source, without its BOM and with plain line feeds. */
  hash?: string
  /** No test loaded the file. */
  untested?: boolean
  /** Five numbers for each statement: its range, and an index into `sets`. */
  statements: number[]
  /** Statements that ran without a recorded test, as in data from `mergeWith`, by their index. */
  unattributed?: number[]
  /** The hits of each statement. */
  hits?: number[]
  /** For each function, the range of its name, the range of its body, and who ran it. */
  functions?: [StoredRange, StoredRange, Usage][]
  /** The name of each function. Only lcov and its like need them. */
  names?: string[]
  branches?: [type: string, StoredRange, arms: [StoredRange, Usage][]][]
  /** Counters that have no item of their own in Istanbul's data. */
  unreported?: UnreportedLinks & { items: FileEntry }
}

export function toEntry({ data, tests, hash, untested, unreported, rules }: FileResult, sets: TestSets): FileEntry {
  const { statementMap, fnMap, branchMap, s, f, b } = forReading(data)
  const statements: number[] = []
  const unattributed: number[] = []
  const hits: number[] = []
  for (const id in statementMap) {
    if (sets.areRecorded && s[id] && !tests?.[id]?.length) unattributed.push(hits.length)
    statements.push(...toStoredRange(statementMap[id]!), sets.indexOf(tests?.[id]))
    hits.push(s[id]!)
  }
  const armsOf = (id: string, places: Range[]) =>
    places.map((place, arm): [StoredRange, Usage] => [
      toStoredRange(place),
      [sets.indexOf(tests?.[armKey(id, arm)]), b[id]![arm] ?? 0],
    ])
  return {
    hash,
    ...(untested && { untested }),
    ...(rules && { rules }),
    statements,
    ...(unattributed.length && { unattributed }),
    hits,
    functions: Object.entries(fnMap).map(([id, { decl, loc }]) => [
      toStoredRange(decl),
      toStoredRange(loc),
      [sets.indexOf(tests?.[functionKey(id)]), f[id]!],
    ]),
    branches: Object.entries(branchMap).map(([id, { type, loc, locations }]) => [
      type,
      toStoredRange(loc),
      armsOf(id, locations),
    ]),
    ...(unreported && { unreported: toUnreportedEntry(unreported, sets) }),
  }
}

function toUnreportedEntry({ data, tests, ...notes }: Unreported, sets: TestSets): FileEntry['unreported'] {
  return { ...notes, items: toEntry({ data, tests }, sets) }
}

export function fromEntry({ sets }: { sets: number[][] }, entry: FileEntry, path: string): FileResult {
  const data = emptyFile(path)
  const tests: Record<string, number[]> = {}
  const expanded = new Map<number, number[]>()
  function use(key: string, [set, hits]: Usage): number {
    if (sets[set]!.length) tests[key] = getOrCreate(expanded, set, () => fromSteps(sets[set]!))
    return hits
  }

  for (let id = 0; id * 5 < entry.statements.length; id++) {
    const set = entry.statements[id * 5 + 4]!
    const hits = entry.hits?.[id] ?? (sets[set]!.length || Number(entry.unattributed?.includes(id) ?? 0))
    data.statementMap[id] = toRange(entry.statements.slice(id * 5, id * 5 + 4) as StoredRange)
    data.s[id] = use(String(id), [set, hits])
  }
  entry.functions?.forEach(([decl, body, usage], id) => {
    data.fnMap[id] = { name: entry.names?.[id], decl: toRange(decl), loc: toRange(body) } as FunctionMapping
    data.f[id] = use(functionKey(id), usage)
  })
  entry.branches?.forEach(([type, place, arms], id) => {
    data.branchMap[id] = { loc: toRange(place), type, locations: arms.map(([arm]) => toRange(arm)) } as BranchMapping
    data.b[id] = arms.map(([, usage], arm) => use(armKey(id, arm), usage))
  })
  const result = { data, tests, hash: entry.hash, untested: entry.untested, ...(entry.rules && { rules: entry.rules }) }
  if (!entry.unreported) return result
  const { items, ...links } = entry.unreported
  const { data: itsData, tests: itsTests } = fromEntry({ sets }, items, path)
  return { ...result, unreported: { ...links, data: itsData, tests: itsTests } }
}

/** An entry that can be read by itself, as in a record or a blob. */
export interface StoredFile extends FileEntry, Pick<FileResult, 'rowless'> {
  sets: number[][]
}

export function toStoredFile(result: FileResult, numbering: Numbering): StoredFile {
  const sets = new TestSets(numbering)
  const data = forReading(result.data)
  const names = Object.values(data.fnMap).map(({ name }) => name)
  return { ...toEntry({ ...result, data }, sets), names, rowless: result.rowless, sets: sets.toSteps() }
}

export function fromStoredFile(stored: StoredFile, path: string): FileResult {
  return { ...fromEntry(stored, stored, path), rowless: stored.rowless }
}

/** Lists the set of tests and the hits of each item, reported or not. The first `tests.json` files had no hits. */
export function usagesIn({ statements, hits, functions = [], branches = [], unreported }: FileEntry): Usage[] {
  return [
    ...Array.from({ length: statements.length / 5 }, (_, id): Usage => [statements[id * 5 + 4]!, hits?.[id] ?? 0]),
    ...functions.map(([, , usage]) => usage),
    ...branches.flatMap(([, , arms]) => arms.map(([, usage]) => usage)),
    ...(unreported ? usagesIn(unreported.items) : []),
  ]
}
