// For incremental runs, has a worker tell what its test file used.
import { requireInNode, type WorkerState } from '../runtime/worker-state'

/** Provides the path of the observer, and names the trace in a worker's workerHits. */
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
  /** All that was seen so far. */
  report: () => Observed
  stop: () => void
  /** Forgets the processes and addons that were seen so far. */
  forgetTools: () => void
}

/** Where a worker keeps its observation. Node may have loaded the observer first of all, and put it there. */
export const OBSERVATION: unique symbol = Symbol.for(TRACE_KEY)

interface Observer {
  observe: () => Observation
}

export const BUILT_IN_ENVIRONMENT = /^(node|jsdom|happy-dom|edge-runtime)$/

/** It lasts as long as the worker, since a module of one test file may keep a wrapped function for the next. */
type WorkerObservation = Observation & { missedEnvironment?: boolean }
type TracingWorker = WorkerState & { observation?: WorkerObservation; lostHits?: boolean }

const { defineProperty } = Object

export function traceIfAsked(worker: TracingWorker): void {
  const path = worker.providedContext?.[TRACE_KEY] as string | undefined
  const holder = (globalThis.process ?? {}) as { [OBSERVATION]?: WorkerObservation }
  const running = holder[OBSERVATION]
  if (!path) {
    delete holder[OBSERVATION]
    return running?.stop()
  }
  const observation: WorkerObservation | undefined = running ?? requireInNode<Observer>(path)?.observe()
  if (!observation) return
  const isBuiltIn = BUILT_IN_ENVIRONMENT.test(worker.ctx?.environment?.name ?? '')
  const isFirstTestFile = observation.missedEnvironment === undefined
  if (isBuiltIn && isFirstTestFile) observation.forgetTools()
  observation.missedEnvironment ??= !running && !isBuiltIn
  defineProperty(holder, OBSERVATION, { value: observation, configurable: true, enumerable: false })
  worker.observation = observation
}

export function noteLostHits(worker: TracingWorker | undefined): void {
  if (worker?.observation) worker.lostHits = true
}

export function takeTrace(worker: TracingWorker | undefined): Trace | undefined {
  const modules = worker?.evaluatedModules?.idToModuleMap ?? worker?.moduleCache
  if (!worker?.observation || !modules) return undefined
  const loaded = [...(worker.moduleExecutionInfo?.keys() ?? [])]
  // A module that a factory stands in for has an entry, but no code.
  for (const [id, { meta }] of modules) if (!meta?.mockedModule || meta.code) loaded.push(id)
  const { report, missedEnvironment = false } = worker.observation
  return { ...report(), loaded, lostHits: !!worker.lostHits, missedEnvironment }
}
