import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { getOrCreate, groupBy, mapValues } from '../../platform/support/collections'
import { sourceDigest, writeAtomically } from '../../platform/support/files'
import { withUnreported } from '../../record/model/file-result'
import { TestCatalog, type TestRun } from '../../record/model/test-catalog'
import { APP_NOTES_VERSION, type AppEntry, type AppNotes } from './app-data'
import { addSlotCounts, unpackSource, type ModuleDefinition, type SourceDefinition } from './page/definition'
import type { Snapshot } from './page/realm'

/** The highest counts that have been added, by realm and module. */
export type SeenCounts = Map<string, number[]>

interface ModuleTotals {
  sources: SourceDefinition[]
  counts: number[]
  whenLoaded: number[]
  /** By slot, the tests that hit it. */
  tests: Set<number>[]
  /** Each source's entry as JSON, until the counts change. A server writes after each response. */
  texts: Map<SourceDefinition, string>
}

/** Adds up the snapshots of an app's realms, and writes them as Istanbul JSON. */
export class AppHits {
  private readonly modules = new Map<string, ModuleTotals>()
  readonly catalog = new TestCatalog()
  readonly losses = new Set<string>()

  get isEmpty(): boolean {
    return !this.modules.size
  }

  /** Adds what is new in a snapshot. `seen` must be the same for all snapshots of one realm. */
  add(snapshot: string, seen: SeenCounts, test?: TestRun): void {
    const { realm, modules } = JSON.parse(snapshot) as Snapshot
    let number: number | undefined
    for (const [id, definition, slots, whenLoaded] of modules) {
      const totals = getOrCreate(this.modules, id, () => {
        const { sources } = JSON.parse(definition) as ModuleDefinition
        return { sources, counts: [], whenLoaded: [], tests: [], texts: new Map() }
      })
      totals.texts.clear()
      if (whenLoaded) totals.whenLoaded = whenLoaded
      const earlier = getOrCreate(seen, `${realm} ${id}`, () => slots.map(() => 0))
      slots.forEach((count, slot) => {
        if (count <= earlier[slot]!) return
        totals.counts[slot] = (totals.counts[slot] ?? 0) + count - earlier[slot]!
        earlier[slot] = count
        if (test) (totals.tests[slot] ??= new Set()).add((number ??= this.catalog.numberOf(test)))
      })
    }
  }

  keepOnlyLoading(): void {
    for (const totals of this.modules.values()) {
      totals.counts = [...totals.whenLoaded]
      totals.texts.clear()
    }
  }

  write(path: string): void {
    const all = [...this.modules].flatMap(([id, totals]) => totals.sources.map(source => ({ id, totals, source })))
    const entries = [...groupBy(all, ({ source }) => source.path)].flatMap(([file, versions]) => {
      // After a hot update there are several versions of a source. Only that on disk can be merged.
      const onDisk = new Set(versions.map(({ source }) => source.hash)).size > 1 ? sourceDigest(file) : undefined
      const { hash } = (versions.find(({ source }) => source.hash === onDisk) ?? versions.at(-1)!).source
      return versions
        .filter(({ source }) => source.hash === hash)
        .map((version, index) => ({ ...version, key: index ? `${file}?${version.id.slice(0, 8)}` : file }))
    })
    const ofFile = { catalog: this.catalog.tests, losses: this.losses.size ? [...this.losses] : undefined }
    const members = entries.map(({ key, source, totals }, index) => {
      const text = index
        ? getOrCreate(totals.texts, source, () => JSON.stringify(entryOf(source, totals)))
        : JSON.stringify(entryOf(source, totals, ofFile))
      return `${JSON.stringify(key)}:${text}`
    })
    mkdirSync(dirname(path), { recursive: true })
    writeAtomically(path, `{${members.join()}}`)
  }
}

function entryOf(source: SourceDefinition, totals: ModuleTotals, ofFile?: Partial<AppNotes>): AppEntry {
  const result = unpackSource(source)
  for (const items of withUnreported(result)) {
    addSlotCounts(items, totals.counts)
    const testsOf = (slots: number[]) => [...new Set(slots.flatMap(slot => [...(totals.tests[slot] ?? [])]))]
    items.tests = Object.fromEntries(Object.entries(mapValues(items.tests!, testsOf)).filter(([, all]) => all.length))
  }
  const { data, tests, unreported } = result
  const { hash, part } = source
  return {
    ...data,
    vitestIstanbulApp: { version: APP_NOTES_VERSION, source: { hash, part }, tests, unreported, ...ofFile },
  }
}
