// A worker can be ended at any moment, with no event. So it sends its hits to the pages of its origin as it goes.
import { WORKER_CHANNEL, type Realm } from './realm'

const INTERVAL_MS = 100

interface WorkerScope {
  WorkerGlobalScope?: unknown
  MessagePort: { prototype: object }
  /** The worker of a server, such as Deno's, has no pages, and an open channel would keep it alive. */
  importScripts?: unknown
}

export function sendFromWebWorker(realm: Realm): void {
  const scope = globalThis as unknown as WorkerScope
  if (!scope.WorkerGlobalScope || !scope.importScripts || typeof BroadcastChannel !== 'function') return
  const channel = new BroadcastChannel(WORKER_CHANNEL)
  function send(): void {
    const snapshot = realm.snapshot(true)
    if (snapshot) channel.postMessage(snapshot)
  }
  // A page usually ends a worker when it gets the answer, so the hits have to leave before the answer does.
  const methods = [
    [scope, 'postMessage'],
    [scope, 'close'],
    [scope.MessagePort.prototype, 'postMessage'],
  ] as const
  for (const [holder, name] of methods) {
    const holderOfMethods = holder as Record<string, object | undefined>
    const method = holderOfMethods[name] as ((...args: unknown[]) => unknown) | undefined
    if (!method) continue
    holderOfMethods[name] = new Proxy(method, {
      apply(target, self, args: unknown[]) {
        send()
        queueMicrotask(send)
        return target.apply(self, args)
      },
    })
  }
  setInterval(send, INTERVAL_MS)
}
