/** What a process needs to take part in a run. It is handed from parent to child. */
export interface Ticket {
  /** The run's scratch directory. */
  directory: string
  /** This package's `dist/native`. */
  runtime: string
  /** The global that holds the counters. It is not Vite's, since a child may be a Vitest with coverage of its own. */
  storeKey: string
  /** The project's own package, an installed copy of which is counted. */
  packageName?: string
  owner?: Owner
  /** When the parent's `spawnSync` will time out, as `Date.now()`. */
  deadline?: number
}

/** The test file that hits are credited to. */
export interface Owner {
  file: string
  project: string | undefined
}

export const COMPILE_THREAD = '/compile-thread.js'
export const TICKET_VARIABLE_PREFIX = 'VITEST_ISTANBUL'

export const preloadOf = ({ runtime }: Ticket): string => `${runtime}/preload.cjs`
export const variableOf = ({ storeKey }: Ticket): string => TICKET_VARIABLE_PREFIX + storeKey.toUpperCase()
export const nodeOptionOf = (ticket: Ticket): string => `--require ${JSON.stringify(preloadOf(ticket))}`
