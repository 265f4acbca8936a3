export interface Task {
  type: string
  name: string
  suite?: Task
  file?: { filepath: string }
  result?: { state: string; duration?: number }
}

/** The part of Vitest's private worker state that the runtime uses. */
export interface WorkerState {
  config: { coverage?: { enabled?: boolean }; experimental?: { viteModuleRunner?: boolean } }
  ctx?: { pool?: string; projectName?: string; environment?: { name: string } }
  /** In a browser it is filled only after `startCoverage`. */
  providedContext?: Record<string, unknown>
  rpc?: { onQueued: (...args: unknown[]) => unknown }
  filepath?: string
  /** Set to a test before its first hook or fixture runs, and to its suite after the last. */
  current?: Task
  /** The loaded modules by id. Vitest 3 has `moduleCache` in place of `evaluatedModules`. */
  evaluatedModules?: { idToModuleMap: LoadedModules }
  moduleCache?: LoadedModules
  moduleExecutionInfo?: Map<string, unknown>
}

type LoadedModules = Map<string, { meta?: { mockedModule?: unknown; code?: string } }>

export function workerState(): WorkerState | undefined {
  return (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__
}

/**
 * Loads a CommonJS file with Node's own loader. Returns undefined in a browser, and in Cloudflare's runtime, which only
 * imitates Node.
 */
export function requireInNode<Module>(path: string): Module | undefined {
  const { process, WebSocketPair } = globalThis as { process?: Partial<NodeJS.Process>; WebSocketPair?: unknown }
  if (!process?.getBuiltinModule || WebSocketPair) return undefined
  return process.getBuiltinModule('node:module').createRequire(path)(path) as Module
}
