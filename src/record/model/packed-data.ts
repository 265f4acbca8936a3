// Istanbul's data takes several times the memory of the layout and the counts that it is made from. So a file's data
// stays packed until something uses it, and what only reads it gets a copy that is soon garbage.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import { toFileCoverages, type Counts } from './istanbul-data'
import type { Layout } from './layout'

export interface PackedItems {
  /** It has one source, and some items. */
  layout: Layout
  counts: Counts
}

const TABLES = ['statementMap', 'fnMap', 'branchMap', 's', 'f', 'b'] as const
const packs = new WeakMap<FileCoverageData, PackedItems>()

/** Returns ordinary Istanbul data, whose tables are built when one of them is first read or replaced. */
export function packedData(items: PackedItems): FileCoverageData {
  const data = { path: items.layout.sources[0]! } as FileCoverageData
  function unpack(): FileCoverageData {
    const built = forReading(data)
    packs.delete(data)
    for (const table of TABLES) Object.defineProperty(data, table, { value: built[table], writable: true })
    return data
  }
  for (const table of TABLES) {
    Object.defineProperty(data, table, {
      configurable: true,
      enumerable: true,
      get: () => unpack()[table],
      set: (value: unknown) => void Object.assign(unpack(), { [table]: value }),
    })
  }
  packs.set(data, items)
  return data
}

/** Undefined once the data is unpacked, since it may then have changed. */
export const packedItemsOf = (data: FileCoverageData): PackedItems | undefined => packs.get(data)

/** Returns the data, or a copy of it if it is packed. It stays packed. */
export function forReading(data: FileCoverageData): FileCoverageData {
  const items = packs.get(data)
  if (!items) return data
  const copy = toFileCoverages(items.layout, items.counts)[0]!
  const others = Object.keys(data).filter(key => !TABLES.includes(key as 's')) as (keyof FileCoverageData)[]
  return Object.assign(copy, Object.fromEntries(others.map(key => [key, data[key]])))
}
