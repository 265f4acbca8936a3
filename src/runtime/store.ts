// This runs beside users' tests, which may have stubbed any global: it refers to none once it has loaded.

export const STORE_KEY = '__VITEST_COVERAGE__'
export const REGISTER_KEY = '__register'

/** Set for workers when nothing stands between this package's entry and its provider. */
export const RAW_HITS_KEY = 'vitest-istanbul:raw-hits'

export interface Hits {
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/** Which slot counts what. Text, since a worker reads it only for those who call `takeCoverage` themselves. */
export interface SlotMap {
  /** How many there are. Statement `n` counts in slot `n`. */
  statements: number
  /** The slot of each function, comma-separated. A function often shares that of its first statement. */
  functions: string
  /** The slots of each branch's arms, joined by dots, comma-separated. */
  branches: string
}

/** What an instrumented module puts in the store. */
export interface Counters extends SlotMap {
  id: string
  /** Doubles, so they are exact up to 2^53. */
  slots: number[]
  announced?: boolean
}

/** A module's slots as they are, comma-separated. The main process knows what they count. */
export interface RawHits {
  counts: string
}

/** What a user's own instrumenter puts there: Istanbul data with its maps. */
export interface EmbeddedCounters extends Hits {
  slots?: undefined
}

export interface TestHits {
  file: string
  /** Absent for code that ran outside any test. */
  name?: string
  /** Other tests were running at the same time. */
  shared?: boolean
  /** A process, thread or module of the test file's ran it, which Vite did not load. */
  outsideVite?: true
  statements: number[]
  /** The slots of other functions and arms that ran. */
  slots: number[]
}

/** What the tests ran of one module. */
export interface ModuleTestHits {
  tests: TestHits[]
  /** The worker has seen a test start, as it would not if Vitest announced that elsewhere. */
  seesTests?: boolean
  slotsOf: Pick<SlotMap, 'functions' | 'branches'>
}

export type Store = Record<string, Counters | EmbeddedCounters>
export type ModuleHits = (Hits | RawHits) & Partial<ModuleTestHits>
export type WorkerHits = Record<string, ModuleHits & { id?: string }>

const { defineProperty } = Object
const realm = globalThis as { [STORE_KEY]?: Store }

export function openStore(): Store {
  return (realm[STORE_KEY] ??= {})
}

/** Gives a module its slots. A module that does not find this does the same by itself, which takes longer. */
export function offerRegistration(store: Store): void {
  function register(
    file: string,
    id: string,
    size: number,
    statements: number,
    functions: string,
    branches: string,
  ): number[] {
    const key = store[file] && (store[file] as Counters).id !== id ? `${file}?${id}` : file
    if (!store[key]) {
      const slots: number[] = []
      for (let slot = 0; slot < size; slot++) slots[slot] = 0
      store[key] = { id, slots, statements, functions, branches }
    }
    return store[key].slots!
  }
  defineProperty(store, REGISTER_KEY, { value: register, configurable: true })
}

/** Passes over what a test may have left on `Object.prototype`. */
export function entriesOf(store: Store): [string, Store[string]][] {
  const entries: [string, Store[string]][] = []
  for (const file in store) if (!(file in {})) entries.push([file, store[file]!])
  return entries
}

/** Moves all hits out of the store. A module is listed the first time even without hits: it was loaded. */
export function drainStore(tests?: Record<string, ModuleTestHits>, isRaw = false): WorkerHits | undefined {
  const store = realm[STORE_KEY]
  if (!store) return undefined
  const workerHits: WorkerHits = {}
  for (const [file, entry] of entriesOf(store)) {
    if (entry.slots) {
      if (entry.announced && !entry.slots.some(count => count > 0)) continue
      entry.announced = true
      workerHits[file] = isRaw ? { id: entry.id, counts: entry.slots.join() } : { id: entry.id, ...hitsOf(entry) }
      entry.slots.fill(0)
    } else {
      workerHits[file] = { ...entry, ...drainEmbedded(entry) }
    }
    if (tests?.[file]) workerHits[file] = { ...workerHits[file], ...tests[file] }
  }
  return workerHits
}

export function hitsOf({ slots, statements, functions, branches }: Counters): Hits {
  const hits: Hits = { s: {}, f: {}, b: {} }
  for (let slot = 0; slot < statements; slot++) if (slots[slot]) hits.s[slot] = slots[slot]!
  functions.split(',').forEach((slot, id) => {
    if (slot && slots[+slot]) hits.f[id] = slots[+slot]!
  })
  branches.split(',').forEach((arms, id) => {
    const counts = arms.split('.').map(slot => (slot ? slots[+slot]! : 0))
    if (counts.some(count => count > 0)) hits.b[id] = counts
  })
  return hits
}

function drainEmbedded(entry: EmbeddedCounters): Hits {
  const hits: Hits = { s: {}, f: {}, b: {} }
  for (const kind of ['s', 'f'] as const) {
    for (const id in entry[kind]) {
      hits[kind][id] = entry[kind][id]!
      entry[kind][id] = 0
    }
  }
  for (const id in entry.b) {
    hits.b[id] = [...entry.b[id]!]
    entry.b[id]!.fill(0)
  }
  return hits
}
