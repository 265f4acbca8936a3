// What an instrumented module of an app knows of itself, and how that becomes Istanbul data. This runs in the page too.
import type { BranchMapping, FileCoverageData, FunctionMapping } from 'istanbul-lib-coverage'
import { toRange, type StoredRange } from '../../../record/model/stored-range'
import type { UnreportedLinks } from '../../../record/model/unreported'

/** A range, and the slots whose counts add up to the item's hits. */
export type PackedItem = [StoredRange, slots: number[]]

export interface PackedItems {
  statements: PackedItem[]
  functions: [name: string, decl: StoredRange, body: PackedItem][]
  branches: [type: string, StoredRange, arms: PackedItem[]][]
}

/** Tells which text of a source was counted, and which part of it if a plugin made several modules of the file. */
export interface AppSource {
  hash: string
  part?: string
}

export interface SourceDefinition extends AppSource {
  path: string
  items: PackedItems
  unreported?: UnreportedLinks & { items: PackedItems }
}

export interface ModuleDefinition {
  /** The id of the module's variant. */
  id: string
  sources: SourceDefinition[]
}

/** Returns Istanbul data with no hits. */
export function unpackItems(path: string, { statements, functions, branches }: PackedItems): FileCoverageData {
  const data: FileCoverageData = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} }
  statements.forEach(([range], id) => {
    data.statementMap[id] = toRange(range)
    data.s[id] = 0
  })
  functions.forEach(([name, decl, [body]], id) => {
    data.fnMap[id] = { name, decl: toRange(decl), loc: toRange(body) } as FunctionMapping
    data.f[id] = 0
  })
  branches.forEach(([type, range, arms], id) => {
    data.branchMap[id] = { loc: toRange(range), type, locations: arms.map(([arm]) => toRange(arm)) } as BranchMapping
    data.b[id] = arms.map(() => 0)
  })
  return data
}

/**
 * Returns a source's Istanbul data with no hits. Collectors drop the keys of a file that they do not know, but keep its
 * maps whole. So `appSource` is stored on one of the items.
 */
export function unpackSource({ path, items, hash, part }: SourceDefinition): FileCoverageData {
  const data = unpackItems(path, items)
  Object.assign(data.branchMap[0] ?? data.fnMap[0] ?? data.statementMap[0] ?? {}, { appSource: { hash, part } })
  return data
}

/** Adds the counts of slots to the hits of their items. A collector may have emptied the tables of hits. */
export function addSlotCounts(
  { s, f, b }: Pick<FileCoverageData, 's' | 'f' | 'b'>,
  { statements, functions, branches }: PackedItems,
  counts: number[],
): void {
  const plus = (hits: number | undefined, [, slots]: PackedItem): number =>
    slots.reduce((sum, slot) => sum + (counts[slot] ?? 0), hits ?? 0)
  statements.forEach((item, id) => (s[id] = plus(s[id], item)))
  functions.forEach(([, , body], id) => (f[id] = plus(f[id], body)))
  branches.forEach(([, , arms], id) => arms.forEach((arm, index) => ((b[id] ??= [])[index] = plus(b[id][index], arm))))
}
