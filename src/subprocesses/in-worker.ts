// With `subprocesses`, has a worker count what Node loads in it, and what it starts.
import { requireInNode, type WorkerState } from '../runtime/worker-state'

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
  const preload = ticket && requireInNode<Preload>(`${ticket.runtime}/preload.cjs`)
  if (!preload) return
  const ownerNow = () => (worker.filepath ? { file: worker.filepath, project: worker.ctx?.projectName } : undefined)
  worker.reportNativeHits = preload.joinRun(ticket, ownerNow)
}

export function reportNativeHits(worker: LinkedWorker | undefined): void {
  worker?.reportNativeHits?.()
}
