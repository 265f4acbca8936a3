// The counters of one page, frame, worker or server. They only ever go up, so a snapshot that arrives twice or late
// does no harm.

export const REALM_KEY = '__vitestIstanbulApp'
/** The `BroadcastChannel` on which workers send their snapshots. */
export const WORKER_CHANNEL = 'vitest-istanbul'

/** On a server, `whenLoaded` holds the counts at the first request, or at the end of a later module's top level. */
export type Slots = number[] & { whenLoaded?: number[] }

export interface RealmModule {
  /** A `ModuleDefinition` as JSON. */
  definition: string
  slots: Slots
  /** The sum of the slots in the last snapshot. */
  sent: number
}

export interface Realm {
  /** By the id of each module's variant. */
  modules: Map<string, RealmModule>
  /** The latest hash of each source. */
  hashes: Map<string, string>
  /** The realm is a server's, and the writing of its hits has been started. */
  isWritten?: boolean
  /** Returns a `Snapshot` as JSON, or an empty string if it would hold no module. */
  snapshot: (isChangesOnly?: boolean) => string
}

export interface Snapshot {
  realm: string
  modules: [id: string, definition: string, slots: number[], whenLoaded: number[] | null][]
}

export const realmIn = (global: object): Realm | undefined => (global as { [REALM_KEY]?: Realm })[REALM_KEY]

export function newRealm(): Realm {
  // Tests often make `Math.random` and the clock repeat, and two realms must never share an id.
  const realm = globalThis.crypto?.getRandomValues(new Uint32Array(4)).join('.') ?? String(Math.random())
  const modules = new Map<string, RealmModule>()
  function snapshot(isChangesOnly = false): string {
    const content: Snapshot = { realm, modules: [] }
    modules.forEach((module, id) => {
      const { definition, slots, sent } = module
      module.sent = slots.reduce((sum, count) => sum + count, 0)
      if (!isChangesOnly || module.sent !== sent)
        content.modules.push([id, definition, slots, slots.whenLoaded ?? null])
    })
    return content.modules.length ? JSON.stringify(content) : ''
  }
  return { modules, hashes: new Map(), snapshot }
}
