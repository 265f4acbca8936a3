// This runs beside users' tests, which may have stubbed any global: it refers to none.

export const STORE_KEY = '__VITEST_COVERAGE__'

export interface Hits {
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/** What an instrumented module puts in the store. */
export interface Counters {
  id: string
  /** Statement `n` counts in slot `n`. Doubles, so they are exact up to 2^53. */
  slots: number[]
  statements: number
  /** The slot of each function, comma-separated. A function often shares that of its first statement. */
  functions: string
  /** The slots of each branch's arms, joined by dots, comma-separated. */
  branches: string
  announced?: boolean
}

/** What a user's own instrumenter puts there: Istanbul data with its maps. */
export interface EmbeddedCounters extends Hits {
  slots?: undefined
}

export interface TestRecord {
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
export interface TestRecords {
  tests: TestRecord[]
  /** The worker has seen a test start, as it would not if Vitest announced that elsewhere. */
  seesTests?: boolean
  slotsOf: Pick<Counters, 'functions' | 'branches'>
}

export type Store = Record<string, Counters | EmbeddedCounters>
export type Payload = Record<string, Hits & { id?: string } & Partial<TestRecords>>

const realm = globalThis as { [STORE_KEY]?: Store }

export function openStore(): Store {
  return (realm[STORE_KEY] ??= {})
}

/** Passes over what a test may have left on `Object.prototype`. */
export function entriesOf(store: Store): [string, Store[string]][] {
  const entries: [string, Store[string]][] = []
  for (const file in store) if (!(file in {})) entries.push([file, store[file]!])
  return entries
}

/** Moves all hits out of the store. A module is listed the first time even without hits: it was loaded. */
export function drainStore(tests?: Record<string, TestRecords>): Payload | undefined {
  const store = realm[STORE_KEY]
  if (!store) return undefined
  const payload: Payload = {}
  for (const [file, entry] of entriesOf(store)) {
    const hits: Hits = { s: {}, f: {}, b: {} }
    if (entry.slots) {
      if (!drainSlots(entry, hits) && entry.announced) continue
      entry.announced = true
      payload[file] = { id: entry.id, ...hits }
    } else {
      drainEmbedded(entry, hits)
      payload[file] = { ...entry, ...hits }
    }
    if (tests?.[file]) payload[file] = { ...payload[file], ...tests[file] }
  }
  return payload
}

export function hitsOf(counters: Counters): Hits {
  const hits: Hits = { s: {}, f: {}, b: {} }
  drainSlots({ ...counters, slots: [...counters.slots] }, hits)
  return hits
}

function drainSlots({ slots, statements, functions, branches }: Counters, hits: Hits): boolean {
  let slot = 0
  while (slot < slots.length && !slots[slot]) slot++
  if (slot === slots.length) return false
  for (; slot < statements; slot++) if (slots[slot]) hits.s[slot] = slots[slot]!
  functions.split(',').forEach((slot, id) => {
    if (slot && slots[+slot]) hits.f[id] = slots[+slot]!
  })
  branches.split(',').forEach((arms, id) => {
    const counts = arms.split('.').map(slot => (slot ? slots[+slot]! : 0))
    if (counts.some(count => count > 0)) hits.b[id] = counts
  })
  slots.fill(0)
  return true
}

function drainEmbedded(entry: EmbeddedCounters, hits: Hits): void {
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
}
