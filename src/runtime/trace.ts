// For incremental runs, has a worker tell what its test file used.
import { requireInNode, type WorkerState } from './worker-state'

/** Provides the path of the observer, and names the trace in a worker's payload. */
export const TRACE_KEY = 'vitest-istanbul:trace'

/** Paths are absolute. */
export interface Observed {
  read: string[]
  /** Folders whose entries were listed; those that were searched to any depth; paths that were looked for. */
  listed: string[]
  searched: string[]
  probed: string[]
  /** Paths whose mode or size may have been looked at. */
  examined: string[]
  /** Files or folders. */
  copied: string[]
  /** The starts of the identities of modules, where the text of one of their functions was read. */
  printed: string[]
  /** One for each process or thread that was started. It is empty where the command is not known. */
  commands: string[]
  loadsAddon: boolean
  usesSqlite: boolean
}

export interface Trace extends Observed {
  /** The ids of the modules that Vitest loaded. */
  loaded: string[]
  /** The test file took or dropped hits itself. */
  lostHits: boolean
  /** It has an environment of the user's, which was set up before the observer started. */
  missedEnvironment: boolean
}

export interface Observation {
  stop: () => Observed
  /** Forgets the processes and addons that were seen so far. */
  forgetTools: () => void
}

/** Where the observer leaves its observation when Node has loaded it first of all. */
export const EARLY_OBSERVATION: unique symbol = Symbol.for(TRACE_KEY)

interface Observer {
  observe: () => Observation
}

export const BUILT_IN_ENVIRONMENT = /^(node|jsdom|happy-dom|edge-runtime)$/

type TracingWorker = WorkerState & { stopObserving?: () => Observed; lostHits?: boolean; missedEnvironment?: boolean }

export function traceIfAsked(worker: TracingWorker): void {
  const path = worker.providedContext?.[TRACE_KEY] as string | undefined
  const holder = (globalThis.process ?? {}) as { [EARLY_OBSERVATION]?: Observation }
  const early = holder[EARLY_OBSERVATION]
  delete holder[EARLY_OBSERVATION]
  if (!path || worker.stopObserving) return void early?.stop()
  const isBuiltIn = BUILT_IN_ENVIRONMENT.test(worker.ctx?.environment?.name ?? '')
  if (isBuiltIn) early?.forgetTools()
  worker.missedEnvironment = !early && !isBuiltIn
  worker.stopObserving = (early ?? requireInNode<Observer>(path)?.observe())?.stop
}

export function noteLostHits(worker: TracingWorker | undefined): void {
  if (worker?.stopObserving) worker.lostHits = true
}

export function takeTrace(worker: TracingWorker | undefined): Trace | undefined {
  const stop = worker?.stopObserving
  const modules = worker?.evaluatedModules?.idToModuleMap ?? worker?.moduleCache
  if (!stop || !modules) return undefined
  worker.stopObserving = undefined
  const loaded = [...(worker.moduleExecutionInfo?.keys() ?? [])]
  // A module that a factory stands in for has an entry, but no code.
  for (const [id, { meta }] of modules) if (!meta?.mockedModule || meta.code) loaded.push(id)
  return { ...stop(), loaded, lostHits: !!worker.lostHits, missedEnvironment: !!worker.missedEnvironment }
}
