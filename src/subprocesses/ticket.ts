/** What a process needs to take part in a run. It is handed from parent to child. */
export interface Ticket {
  /** The run's scratch directory. */
  directory: string
  /** This package's `dist/node`. */
  runtime: string
  /** The global that holds the counters. It is not Vite's, since a child may be a Vitest with coverage of its own. */
  storeKey: string
  /** The project's own package, an installed copy of which is counted. */
  packageName?: string
  /** Node's flags for the thread that compiles. */
  compilerFlags?: string[]
  owner?: Owner
  /** When the parent's `spawnSync` will time out, as `Date.now()`. */
  deadline?: number
  /** The process that has started this one to run in its place, and with which it ends. */
  standsInFor?: number
}

/** The test file that hits are credited to. */
export interface Owner {
  file: string
  project: string | undefined
}

export const COMPILE_THREAD = '/compile-thread.js'
export const COMPILE_SUPERVISOR = '/compile-supervisor.cjs'
export const TICKET_VARIABLE_PREFIX = 'VITEST_ISTANBUL'

export const preloadOf = ({ runtime }: Ticket): string => `${runtime}/preload.cjs`
const variableOf = ({ storeKey }: Ticket): string => TICKET_VARIABLE_PREFIX + storeKey.toUpperCase()
export const nodeOptionOf = (ticket: Ticket): string => `--require ${JSON.stringify(preloadOf(ticket))}`

export type Environment = Record<string, string | undefined>

/** The environment in which Node loads the preload, and finds the ticket. */
export function environmentWith(environment: Environment, ticket: Ticket): Environment {
  const NODE_OPTIONS = [nodeOptionOf(ticket), environment.NODE_OPTIONS].filter(part => part !== undefined).join(' ')
  return { ...environment, NODE_OPTIONS, [variableOf(ticket)]: JSON.stringify(ticket) }
}
