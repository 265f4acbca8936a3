// The scripts that run in a page. They are text, since a compiler may make a function depend on helpers.
import { REALM_KEY, WORKER_CHANNEL } from '../page/realm'

export const BINDING = '__vitestIstanbulSend'

/**
 * Runs first in every document. It sends the hits when the document goes away, and passes on those of its workers.
 * Once a navigation is under way, calls no longer reach Playwright. So the very last hits wait in `sessionStorage`, and
 * the next document takes them out before the app can see them.
 */
export const INIT_SCRIPT = `(() => {
  const send = snapshot => void (snapshot && globalThis.${BINDING}?.(snapshot).catch(() => {}))
  const take = () => globalThis.${REALM_KEY}?.snapshot(true)
  const withStorage = work => { try { work(sessionStorage) } catch {} }
  const key = '${BINDING}'
  withStorage(storage => (storage.getItem(key)?.split('\\n').forEach(send), storage.removeItem(key)))

  let isNavigating = false
  function onHide() {
    const snapshot = take()
    send(snapshot)
    if (!snapshot || !isNavigating) return
    withStorage(storage => storage.setItem(key, (storage.getItem(key) ?? '') + '\\n' + snapshot))
  }
  addEventListener('pagehide', onHide)
  addEventListener('beforeunload', () => {
    isNavigating = true
    send(take())
    queueMicrotask(() => send(take()))
    // A listener that is added now runs after those of the app.
    addEventListener('pagehide', () => onHide())
  })

  new BroadcastChannel('${WORKER_CHANNEL}').onmessage = ({ data }) => send(data)
})()`

export const TAKE_SNAPSHOT = `globalThis.${REALM_KEY}?.snapshot() ?? ''`

/** Waits for one empty message to pass through the workers' channel, so that earlier ones have arrived. */
export const AWAIT_WORKERS = `new Promise(resolve => {
  const [from, to] = [0, 1].map(() => new BroadcastChannel('${WORKER_CHANNEL}'))
  to.onmessage = ({ data }) => data || resolve(void (from.close(), to.close()))
  from.postMessage('')
})`
