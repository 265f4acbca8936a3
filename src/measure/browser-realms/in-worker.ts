// Runs in the page of a browser test, and takes in the hits of its Web Workers.
import { slotsFor } from '../../platform/runtime/counters-key'
import { openStore } from '../../platform/runtime/store'
import type { WorkerState } from '../../platform/runtime/worker-state'

export const HITS_CHANNEL = 'vitest-istanbul:hits'

/** The counts since a worker's last message, by the key of each module in the store. */
export type SentCounts = [key: string, counts: number[]][]

interface WebWorkerHits {
  /** Resolves once the messages that were sent before the call have arrived. */
  arrival: () => Promise<void>
  addToStore: () => void
}

type Page = WorkerState & { webWorkerHits?: WebWorkerHits }

export const webWorkerHitsOf = (page: Page | undefined): WebWorkerHits | undefined => page?.webWorkerHits

/** Hits may arrive during a later test than the one that made them. So they wait, and go to the file as a whole. */
export function listenToWebWorkers(page: Page): void {
  if (page.ctx?.pool !== 'browser' || page.webWorkerHits) return
  const [incoming, outgoing] = [new BroadcastChannel(HITS_CHANNEL), new BroadcastChannel(HITS_CHANNEL)]
  const [post, { Promise }] = [outgoing.postMessage.bind(outgoing), globalThis]
  let received: Record<string, number[]> = {}
  let onArrival: (() => void) | undefined
  incoming.onmessage = event => {
    const sent = (event as { data: SentCounts }).data
    if (!sent.length) onArrival?.()
    for (let index = 0; index < sent.length; index++) addTo(received, sent[index]![0], sent[index]![1])
  }
  page.webWorkerHits = {
    arrival: () => new Promise(resolve => ((onArrival = resolve), post([]))),
    addToStore() {
      for (const key in received) if (!(key in {})) addTo(openStore() as typeof received, key, received[key]!)
      received = {}
    },
  }
}

function addTo(store: Record<string, number[]>, key: string, counts: number[]): void {
  const slots = (store[key] ??= slotsFor(key))
  for (let slot = 0; slot < counts.length; slot++) slots[slot]! += counts[slot]!
}
