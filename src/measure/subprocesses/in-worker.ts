// With `subprocesses`, makes a worker count the modules that Node loads in it, and the processes and threads that it
// starts. Under `viteModuleRunner: false`, Node loads all modules, and they share the store of Vite's.
import { openStore } from '../../platform/runtime/store'
import { requireInNode, type WorkerState } from '../../platform/runtime/worker-state'

export const TICKET_KEY = 'vitest-istanbul:subprocesses'

export interface Preload {
  joinRun: (
    ticket: { runtime: string },
    ownerNow: () => { file: string; project: string | undefined } | undefined,
    store?: object,
  ) => () => void
}

type LinkedWorker = WorkerState & { sendSubprocessHits?: () => void }

export function joinSubprocessRun(worker: LinkedWorker): void {
  const ticket = worker.providedContext?.[TICKET_KEY] as { runtime: string } | undefined
  const preload = ticket && requireInNode<Preload>(`${ticket.runtime}/preload.cjs`)
  if (!preload) return
  const ownerNow = () => (worker.filepath ? { file: worker.filepath, project: worker.ctx?.projectName } : undefined)
  const isNative = worker.config.experimental?.viteModuleRunner === false
  worker.sendSubprocessHits = preload.joinRun(ticket, ownerNow, isNative ? openStore() : undefined)
}

export function sendSubprocessHits(worker: LinkedWorker | undefined): void {
  worker?.sendSubprocessHits?.()
}
