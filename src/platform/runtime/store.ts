// The store of counters in a worker. It runs beside users' tests, which may stub any global or method, so it uses only
// those of built-ins.ts.
import { create, defineProperty, fill, isArray, join, split } from './built-ins'
import { readKey, slotsFor, type SlotMap } from './counters-key'

export const STORE_KEY = '__VITEST_COVERAGE__'
export const REGISTER_KEY = '$'

/** With `perTest`, a module sets this property of its slots to 1 whenever its code starts or goes on running. */
export const USE_MARK = '$used'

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

/** A module's counters, with what is needed to read them. */
export interface Counters extends SlotMap {
  id: string
  /** One number for each counter. They are doubles, so they are exact up to 2^53. */
  slots: number[]
}

/** A module's slots as they are, comma-separated. The main process knows what they count. */
export interface RawHits {
  counts: string
}

export interface RunningTest {
  file: string
  /** Absent for code that ran outside any test. */
  name?: string
  /** Other tests were running at the same time. */
  shared?: boolean
  /** The code ran in a subprocess of the test file. */
  outsideVite?: true
}

export interface TestHits {
  /** The modules that a test ran share this object, so that it is sent once. */
  test: RunningTest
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
  /** For a user's own instrumenter, whose variants have no slots. */
  slotsOf?: Pick<SlotMap, 'functions' | 'branches'>
}

/**
 * This package's modules put their slots here, under a `CountersKey`. A user's own instrumenter puts Istanbul data with
 * its location maps, under the file's path.
 */
export type Store = Record<string, number[] | Hits>
export type ModuleHits = (Hits | RawHits) & Partial<ModuleTestHits>
export type WorkerHits = Record<string, ModuleHits & { id?: string }>

const realm = globalThis as { [STORE_KEY]?: Store }

/** The keys that `drainStore` has listed. They are kept on the store, which outlives a copy of this module. */
const ANNOUNCED = Symbol.for('vitest-istanbul.announced')

/** The store has no prototype, since V8 then adds keys to it in half the time. */
export function openStore(): Store {
  return (realm[STORE_KEY] ??= create(null) as Store)
}

/** Puts a function in the store that gives each module its slots. A module that does not find it makes them itself. */
export function offerRegistration(store: Store): void {
  const register = (key: string): Store[string] => (store[key] ??= slotsFor(key))
  defineProperty(store, REGISTER_KEY, { value: register, configurable: true })
}

/** Lists the store's keys, skipping any property that a test has put on `Object.prototype`. */
export function keysOf(store: Store): string[] {
  const keys: string[] = []
  for (const key in store) if (!(key in {})) keys[keys.length] = key
  return keys
}

/**
 * Takes all hits out of the store, and zeroes the counters. A module is listed the first time even without hits, to
 * show that it was loaded. `tests` has the store's keys.
 */
export function drainStore(tests?: Record<string, ModuleTestHits>, isRaw = false): WorkerHits | undefined {
  const store: (Store & { [ANNOUNCED]?: Record<string, true> }) | undefined = realm[STORE_KEY]
  if (!store) return undefined
  const announced = (store[ANNOUNCED] ??= create(null) as Record<string, true>)
  const seenModules = create(null) as Record<string, true>
  const workerHits: WorkerHits = {}
  for (const key of keysOf(store)) {
    const entry = store[key]!
    if (!isArray(entry)) {
      workerHits[key] = { ...entry, ...drainEmbedded(entry), ...tests?.[key] }
      continue
    }
    const facts = readKey(key)
    const { id, moduleId } = facts
    const name = seenModules[moduleId] ? `${moduleId}?${id}` : moduleId
    seenModules[moduleId] = true
    if (announced[key] && !hasAny(entry)) continue
    announced[key] = true
    const hits = isRaw ? { id, counts: join(entry) } : { id, ...hitsOf({ ...facts, slots: entry }) }
    workerHits[name] = tests?.[key] ? { ...hits, ...tests[key] } : hits
    fill(entry, 0)
  }
  return workerHits
}

export function hitsOf({ slots, statements, functions, branches }: Counters): Hits {
  const hits: Hits = { s: {}, f: {}, b: {} }
  for (let slot = 0; slot < statements; slot++) if (slots[slot]) hits.s[slot] = slots[slot]!
  const functionSlots = split(functions, ',')
  for (let id = 0; id < functionSlots.length; id++) {
    const count = countIn(slots, functionSlots[id]!)
    if (count) hits.f[id] = count
  }
  const branchSlots = split(branches, ',')
  for (let id = 0; id < branchSlots.length; id++) {
    const counts: number[] = []
    for (const slot of split(branchSlots[id]!, '.')) counts[counts.length] = countIn(slots, slot)
    if (hasAny(counts)) hits.b[id] = counts
  }
  return hits
}

/** An item without a counter has an empty slot. */
const countIn = (slots: number[], slot: string): number => (slot ? slots[+slot]! : 0)

function hasAny(counts: number[]): boolean {
  for (let index = 0; index < counts.length; index++) if (counts[index]! > 0) return true
  return false
}

function drainEmbedded(entry: Hits): Hits {
  const hits: Hits = { s: {}, f: {}, b: {} }
  for (const kind of ['s', 'f'] as const) {
    for (const id in entry[kind]) {
      hits[kind][id] = entry[kind][id]!
      entry[kind][id] = 0
    }
  }
  for (const id in entry.b) {
    hits.b[id] = [...entry.b[id]!]
    fill(entry.b[id]!, 0)
  }
  return hits
}
