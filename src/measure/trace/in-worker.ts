// Runs in workers, and reports what each test file used, for incremental runs and for records.
import { requireInNode, type WorkerState } from '../../platform/runtime/worker-state'

/** The key under which workers are given a `TraceOrder`, and under which they send back the trace. */
export const TRACE_KEY = 'vitest-istanbul:trace'

export interface TraceOrder {
  /** The path of the observer's module. */
  observer: string
  withVariables: boolean
}

/** What the observer saw. All paths are absolute. */
export interface Observed {
  read: string[]
  /**
   * The folders whose entries were listed. `searched` ones were listed to any depth. `probed` paths were checked for
   * existence.
   */
  listed: string[]
  searched: string[]
  probed: string[]
  /** Paths whose mode or size may have been looked at. */
  examined: string[]
  /** The files and folders that were copied or linked to. */
  copied: string[]
  /** What `identityOf` gave when each of those paths was first used, or at the end if the code made it. */
  found: [path: string, identity: string][]
  /** The files that the code wrote, and that were not there before. Vite cannot have loaded another text of one. */
  created: string[]
  /** The modules of which a function's text was read, each as the first six characters of its variant id. */
  printed: string[]
  /** The names of the environment variables that were read. */
  variables: string[]
  /** The command of each process or thread that was started, or an empty string where it is not known. */
  commands: string[]
  /** The words of those commands, each read as a path. */
  named: string[]
  loadsAddon: boolean
  /** A loaded module of Node's whose reads cannot be seen. */
  nativeReader: string | undefined
}

export interface Trace extends Observed {
  /** The ids of the modules that Vitest loaded. */
  loaded: string[]
  /** The test file called `takeCoverage` or `startCoverage` itself, so some of its hits are missing. */
  lostHits: boolean
  /** The test file has a custom environment that was set up before the observer could see its reads. */
  missedEnvironment: boolean
}

export type UsedPaths = Partial<
  Pick<Trace, 'loaded' | 'read' | 'probed' | 'examined' | 'listed' | 'searched' | 'copied' | 'named' | 'commands'>
>

export interface Observation {
  /** All that was seen so far. */
  report: () => Observed
  stop: () => void
  /** Forgets the processes, addons and variables that were seen so far, which were Vitest's own. */
  forgetTools: () => void
}

/** Where a worker keeps its observation. Node may have loaded the observer first of all, and put it there. */
export const OBSERVATION: unique symbol = Symbol.for(TRACE_KEY)

interface Observer {
  observe: (order: TraceOrder) => Observation
}

export const BUILT_IN_ENVIRONMENT = /^(node|jsdom|happy-dom|edge-runtime)$/

/**
 * One observation lasts for a worker's whole life. Without isolation, a module that one test file loaded may keep a
 * wrapped function of `fs`, and call it for the next file.
 */
type WorkerObservation = Observation & { missedEnvironment?: boolean }
type TracingWorker = WorkerState & { observation?: WorkerObservation; lostHits?: boolean }

const { defineProperty } = Object

export function traceIfAsked(worker: TracingWorker): void {
  const order = worker.providedContext?.[TRACE_KEY] as TraceOrder | undefined
  const holder = (globalThis.process ?? {}) as { [OBSERVATION]?: WorkerObservation }
  const running = holder[OBSERVATION]
  if (!order) {
    delete holder[OBSERVATION]
    return running?.stop()
  }
  const observation: WorkerObservation | undefined = running ?? requireInNode<Observer>(order.observer)?.observe(order)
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
  // A module that `vi.mock` replaces with a factory has an entry but no code. The test does not depend on its file.
  for (const [id, { meta }] of modules) if (!meta?.mockedModule || meta.code) loaded.push(id)
  const { report, missedEnvironment = false } = worker.observation
  return { ...report(), loaded, lostHits: !!worker.lostHits, missedEnvironment }
}
