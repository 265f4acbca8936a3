// With `subprocesses`, has a worker count what Node loads in it, and what it starts.
import type { WorkerState } from './worker-state'

export const NATIVE_KEY = 'vitest-istanbul:native'

export interface Preload {
  joinRun: (
    ticket: { runtime: string },
    ownerNow: () => { file: string; project: string | undefined } | undefined,
  ) => () => void
}

type LinkedWorker = WorkerState & { reportNativeHits?: () => void }

export function joinNativeRun(worker: LinkedWorker): void {
  const ticket = worker.providedContext?.[NATIVE_KEY] as { runtime: string } | undefined
  if (!ticket) return
  // A browser has no Node, and Cloudflare's runtime only imitates it.
  const { process, WebSocketPair } = globalThis as { process?: Partial<NodeJS.Process>; WebSocketPair?: unknown }
  if (!process?.getBuiltinModule || WebSocketPair) return
  const path = `${ticket.runtime}/preload.cjs`
  const preload = process.getBuiltinModule('node:module').createRequire(path)(path) as Preload
  const ownerNow = () => (worker.filepath ? { file: worker.filepath, project: worker.ctx?.projectName } : undefined)
  worker.reportNativeHits = preload.joinRun(ticket, ownerNow)
}

export function reportNativeHits(worker: LinkedWorker | undefined): void {
  worker?.reportNativeHits?.()
}
