// What an instrumented module of an app knows of itself, and how that becomes Istanbul data. This runs in the page too.
import { fromStoredFile, type StoredFile } from '../../../record/formats/file-entry'
import type { FileResult } from '../../../record/model/file-result'
import { armKey, functionKey } from '../../../record/model/istanbul-data'

/** Tells which text of a source was counted, and which part of it if a plugin made several modules of the file. */
export interface AppSource {
  hash: string
  part?: string
}

export interface SourceDefinition extends AppSource {
  path: string
  /** In place of its tests, each item has the slots whose counts add up to its hits. */
  items: StoredFile
}

export interface ModuleDefinition {
  /** The id of the module's variant. */
  id: string
  sources: SourceDefinition[]
}

/**
 * Returns a source's result with no hits. Collectors drop the keys of a file that they do not know, but keep its maps
 * whole. So `appSource` is stored on one of the items.
 */
export function unpackSource({ path, items, hash, part }: SourceDefinition): FileResult {
  const result = fromStoredFile(items, path)
  const { branchMap, fnMap, statementMap } = result.data
  Object.assign(branchMap[0] ?? fnMap[0] ?? statementMap[0] ?? {}, { appSource: { hash, part } })
  return result
}

/** Adds the counts of slots to the hits of their items. A collector may have emptied the tables of hits. */
export function addSlotCounts({ data, tests: slots }: FileResult, counts: number[]): void {
  const { statementMap, fnMap, branchMap, s, f, b } = data
  const plus = (hits: number | undefined, key: string): number =>
    (slots![key] ?? []).reduce((sum, slot) => sum + (counts[slot] ?? 0), hits ?? 0)
  for (const id in statementMap) s[id] = plus(s[id], id)
  for (const id in fnMap) f[id] = plus(f[id], functionKey(id))
  for (const id in branchMap)
    branchMap[id]!.locations.forEach((_, arm) => ((b[id] ??= [])[arm] = plus(b[id][arm], armKey(id, arm))))
}
