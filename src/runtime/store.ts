// The store of counters in a worker. It runs beside users' tests, which may stub any global, so it uses no global after
// it has loaded.

export const STORE_KEY = '__VITEST_COVERAGE__'
export const REGISTER_KEY = '__register'

/**
 * When this key is provided, workers send their slots as they are. It is not provided when a module of the user's wraps
 * this package's entry and may read the hits.
 */
export const RAW_HITS_KEY = 'vitest-istanbul:raw-hits'

export interface Hits {
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/**
 * Says which slot counts which item. It is kept as text, since a worker parses it only when someone calls
 * `takeCoverage` directly.
 */
export interface SlotMap {
  /** The number of statements. Statement `n` counts in slot `n`. */
  statements: number
  /** The slot of each function, comma-separated. A function often shares that of its first statement. */
  functions: string
  /** The slots of each branch's arms, joined by dots, comma-separated. */
  branches: string
}

/** What an instrumented module puts in the store. */
export interface Counters extends SlotMap {
  id: string
  /** One number for each counter. They are doubles, so they are exact up to 2^53. */
  slots: number[]
  announced?: boolean
}

/** A module's slots as they are, comma-separated. The main process knows what they count. */
export interface RawHits {
  counts: string
}

/** What a user's own instrumenter puts in the store: Istanbul data with its location maps. */
export interface EmbeddedCounters extends Hits {
  slots?: undefined
}

export interface TestHits {
  file: string
  /** Absent for code that ran outside any test. */
  name?: string
  /** Other tests were running at the same time. */
  shared?: boolean
  /** The code ran in a subprocess of the test file. */
  outsideVite?: true
  statements: number[]
  /** The slots of other functions and arms that ran. */
  slots: number[]
}

/** What the tests ran of one module. */
export interface ModuleTestHits {
  tests: TestHits[]
  /**
   * Whether the worker has seen any test start. If it never has, this Vitest version must announce tests in another
   * way.
   */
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

/**
 * Puts a function in the store that gives each module its slots. A module that does not find it registers by itself,
 * which takes longer.
 */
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

/** Lists the store's entries, skipping any property that a test has put on `Object.prototype`. */
export function entriesOf(store: Store): [string, Store[string]][] {
  const entries: [string, Store[string]][] = []
  for (const file in store) if (!(file in {})) entries.push([file, store[file]!])
  return entries
}

/**
 * Takes all hits out of the store, and zeroes the counters. A module is listed the first time even without hits, to
 * show that it was loaded.
 */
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
