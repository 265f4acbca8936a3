// Offers a module's counters as the `__coverage__` that Istanbul's tools read.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import { addSlotCounts, unpackSource, type SourceDefinition } from './definition'
import type { Realm } from './realm'

export function publish(realm: Realm, source: SourceDefinition, id: string, slots: number[]): void {
  const { path, hash } = source
  const all = ((globalThis as { __coverage__?: Record<string, FileCoverageData> }).__coverage__ ??= {})
  // After a hot update, the hits of the earlier text would fit no file.
  if ((realm.hashes.get(path) ?? hash) !== hash) for (const key in all) if (all[key]!.path === path) delete all[key]
  realm.hashes.set(path, hash)
  all[path in all ? `${path}?${id.slice(0, 8)}` : path] = liveEntry(source, slots)
}

/**
 * Several items may share a slot, so hits cannot be zeroed there. The entry has plain tables of its own, and brings
 * them up to date whenever one is read or replaced.
 */
function liveEntry(source: SourceDefinition, slots: number[]): FileCoverageData {
  const result = unpackSource(source)
  const { data } = result
  let added = slots.map(() => 0)
  function update(): void {
    if (slots.every((count, slot) => count === added[slot])) return
    const fresh = slots.map((count, slot) => count - added[slot]!)
    addSlotCounts(result, fresh)
    added = slots.slice()
  }
  const entry = { ...data, hash: source.hash }
  for (const table of ['s', 'f', 'b'] as const) {
    Object.defineProperty(entry, table, {
      get: () => (update(), data[table]),
      set(hits) {
        update()
        data[table] = hits
      },
    })
  }
  return entry
}
