// A plugin may split a script into several modules, each with some of its code, as routers do for lazy loading.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import type { FileResult, Unreported } from '../model/file-result'
import { armKey, emptyFile, functionKey, toPositionSpan } from '../model/istanbul-data'
import { ADDED, ITEM_KINDS, type ItemKind } from '../model/unreported'
import { addTests } from './add-result'

type Result = Pick<FileResult, 'data' | 'tests'>
type Hits = number | number[]
type Item = Range | { loc: Range; type?: string }

function tablesOf(data: FileCoverageData, kind: ItemKind): [Record<string, Item>, Record<string, Hits>] {
  if (kind === 'statements') return [data.statementMap, data.s]
  return kind === 'functions' ? [data.fnMap, data.f] : [data.branchMap, data.b]
}

function keysOf(kind: ItemKind, id: string, hits: Hits): string[] {
  if (Array.isArray(hits)) return hits.map((_, arm) => armKey(id, arm))
  return [kind === 'functions' ? functionKey(id) : id]
}

const sum = (one: Hits, other: Hits): Hits =>
  Array.isArray(one) ? one.map((hits, arm) => hits + (other as number[])[arm]!) : one + (other as number)

/** One result with the items of all modules, in the order of the source, which pairing relies on. */
export function joinSplitModules(modules: FileResult[]): FileResult {
  const joined = { ...modules[0]!, data: emptyFile(modules[0]!.data.path), tests: undefined }
  const withUnreported = modules.filter(({ unreported }) => unreported)
  const unreported: Unreported = {
    data: emptyFile(joined.data.path),
    before: { statements: [], functions: [], branches: [] },
    replaced: { statements: [], functions: [], branches: [] },
    wrongPlaces: withUnreported.find(module => module.unreported!.wrongPlaces)?.unreported!.wrongPlaces,
    folded: withUnreported.flatMap(module => module.unreported!.folded ?? []),
  }

  for (const kind of ITEM_KINDS) {
    const newIds = joinItems(joined, modules, kind)
    const newUnreportedIds = joinItems(
      unreported,
      withUnreported.map(module => module.unreported!),
      kind,
    )
    withUnreported.forEach((module, index) => {
      const ids = newIds[modules.indexOf(module)]!
      const { before, replaced } = module.unreported!
      unreported.replaced[kind].push(...replaced[kind].map(id => ids[id]!))
      before[kind].forEach((next, id) => {
        const afterLast = (ids.at(-1) ?? -1) + 1
        unreported.before[kind][newUnreportedIds[index]![id]!] = next === ADDED ? ADDED : (ids[next] ?? afterLast)
      })
    })
  }
  return { ...joined, unreported: withUnreported.length ? unreported : undefined }
}

/**
 * Adds one kind of item from all modules to `joined`. An item that several modules hold is added once, with the sum of
 * their hits. Returns the new id of each item, by module and old id.
 */
function joinItems(joined: Result, modules: Result[], kind: ItemKind): number[][] {
  const entries = modules.flatMap(({ data }, module) => {
    const [items, hits] = tablesOf(data, kind)
    const seen = new Map<string, number>()
    return Object.entries(items).map(([id, item]) => {
      const { start } = toPositionSpan('loc' in item ? item.loc : item)
      const place = `${start} ${'type' in item ? item.type : ''} ${[hits[id]].flat().length}`
      seen.set(place, (seen.get(place) ?? 0) + 1)
      return { module, id, item, hits: hits[id]!, start, identity: `${place} ${seen.get(place)}` }
    })
  })

  const [joinedItems, joinedHits] = tablesOf(joined.data, kind)
  const idByIdentity = new Map<string, number>()
  const newIds = modules.map((): number[] => [])
  for (const { module, id, item, hits, identity } of entries.sort((a, b) => a.start - b.start)) {
    const isNew = !idByIdentity.has(identity)
    if (isNew) idByIdentity.set(identity, idByIdentity.size)
    const newId = (newIds[module]![Number(id)] = idByIdentity.get(identity)!)
    joinedItems[newId] ??= item
    joinedHits[newId] = isNew ? hits : sum(joinedHits[newId]!, hits)
    const { tests } = modules[module]!
    const lists = keysOf(kind, id, hits).map(key => tests?.[key])
    if (tests) addTests(joined, keysOf(kind, String(newId), hits), lists)
  }
  return newIds
}
