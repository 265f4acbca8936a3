/** What a process needs to take part in a run. It is handed from parent to child. */
export interface Ticket {
  /** The run's scratch directory. */
  directory: string
  /** This package's `dist/node`. */
  runtime: string
  /**
   * The name of the global that holds the counters. It differs from the one for Vite's modules, since a child may be a
   * Vitest with coverage of its own.
   */
  storeKey: string
  /** The name of the project's own package. An installed copy of it is counted, unlike the rest of node_modules. */
  packageName?: string
  /** Node's flags for the thread that compiles. */
  compilerFlags?: string[]
  /** `subprocesses` is off. The ticket serves only workers that load modules without Vite. */
  leavesChildrenAlone?: boolean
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
