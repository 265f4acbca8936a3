export interface Task {
  type: string
  name: string
  suite?: Task
  file?: { filepath: string }
  result?: { state: string; duration?: number }
}

/** The part of Vitest's private worker state that the runtime uses. */
export interface WorkerState {
  config: { coverage?: { enabled?: boolean } }
  ctx?: { pool?: string; projectName?: string }
  /** In a browser it is filled only after `startCoverage`. */
  providedContext?: Record<string, unknown>
  filepath?: string
  /** Set to a test before its first hook or fixture runs, and to its suite after the last. */
  current?: Task
}

export function workerState(): WorkerState | undefined {
  return (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__
}
