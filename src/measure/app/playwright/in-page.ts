// The scripts that run in a page. They are text, since a compiler may make a function depend on helpers.
import { PROCESSOR } from '../page/audio-worklet'
import { REALM_KEY, WORKER_CHANNEL } from '../page/realm'

export const BINDING = '__vitestIstanbulSend'

const AWAIT_WORKLETS = '__vitestIstanbulWorklets'

/**
 * Sends the hits when the document goes away. Once a navigation is under way, calls no longer reach Playwright. So the
 * very last hits wait in `sessionStorage`, and the next document takes them out before the app can see them.
 */
const ON_LEAVING = `
  const withStorage = work => { try { work(sessionStorage) } catch {} }
  const key = '${BINDING}'
  withStorage(storage => (storage.getItem(key)?.split('\\n').forEach(one => send(one)), storage.removeItem(key)))

  let isNavigating = false
  function onHide() {
    const snapshot = take()
    send(snapshot)
    if (!snapshot || !isNavigating) return
    withStorage(storage => storage.setItem(key, (storage.getItem(key) ?? '') + '\\n' + snapshot))
  }
  function onUnload() {
    isNavigating = true
    send(take())
    queueMicrotask(() => send(take()))
    // A listener that is added now runs after those of the app.
    addEventListener('pagehide', () => onHide())
  }
  const listen = () => (addEventListener('pagehide', onHide), addEventListener('beforeunload', onUnload))
  listen()
  // document.open(), which page.setContent() calls, removes every listener but keeps the observers.
  new MutationObserver(listen).observe(document, { childList: true })`

/** While a dialog is open, no frame of its origin answers. So they all send their hits before it opens. */
const ON_DIALOG = `
  function sendFrames(frame) {
    try { send(take(frame)) } catch {}
    for (let index = 0; index < frame.length; index++) sendFrames(frame[index])
  }
  for (const name of ['alert', 'confirm', 'prompt']) {
    wrap(globalThis, name, open => {
      try { sendFrames(top) } finally { send('', true) }
      try { return open() } finally { send('', false) }
    })
  }`

/** Asks each AudioWorklet for its hits: now and then, before its context closes, and when the collector reads. */
const ON_AUDIO_WORKLET = `
  const [contexts, links, { setInterval, setTimeout }] = [new WeakMap(), new Map(), globalThis]
  function link(context) {
    if (links.has(context)) return
    const { port } = new AudioWorkletNode(context, '${PROCESSOR}')
    const waiting = []
    port.onmessage = ({ data: [snapshot, isAnswer] }) => (send(snapshot), isAnswer && waiting.shift()())
    let last
    const ask = () => context.state === 'closed' && !context.startRendering
      ? last
      : (last = new Promise(answered => (waiting.push(answered), port.postMessage(''))))
    setInterval(() => waiting.length || ask(), 100)
    links.set(context, ask)
  }
  if (globalThis.AudioWorklet) {
    const property = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, 'audioWorklet')
    wrap(property, 'get', (get, context) => (contexts.set(get(), context), get()))
    Object.defineProperty(BaseAudioContext.prototype, 'audioWorklet', property)
    wrap(Worklet.prototype, 'addModule', (add, worklet) => add().then(() => {
      // This throws if the module has no counters.
      try { link(contexts.get(worklet)) } catch {}
    }))
    wrap(AudioContext.prototype, 'close', (close, context) => (links.get(context)?.(), close()))
  }
  Object.defineProperty(globalThis, '${AWAIT_WORKLETS}', { value: () => !links.size || Promise.race([
    Promise.all(Array.from(links.values(), ask => ask())).then(() => true),
    new Promise(giveUp => setTimeout(() => (links.clear(), giveUp(false)), 2000)),
  ]) })`

/** Runs first in every document. It also passes on the hits of the document's workers. */
export const INIT_SCRIPT = `(() => {
  const send = (snapshot, hasDialog) =>
    void ((snapshot || hasDialog !== undefined) && globalThis.${BINDING}?.(snapshot, hasDialog).catch(() => {}))
  const take = (frame = globalThis) => frame.${REALM_KEY}?.snapshot(true)
  const wrap = (holder, name, around) => (holder[name] = new Proxy(holder[name], {
    apply: (original, self, args) => around(() => Reflect.apply(original, self, args), self),
  }))
  ${ON_LEAVING}
  ${ON_DIALOG}
  ${ON_AUDIO_WORKLET}
  new BroadcastChannel('${WORKER_CHANNEL}').onmessage = ({ data }) => send(data)
})()`

/** Gives a realm's snapshot, and whether all its worklets have answered. */
export const TAKE_SNAPSHOT = `(async () =>
  [globalThis.${REALM_KEY}?.snapshot() ?? '', (await globalThis.${AWAIT_WORKLETS}?.()) ?? true])()`

/** Waits for one empty message to pass through the workers' channel, so that earlier ones have arrived. */
export const AWAIT_WORKERS = `new Promise(resolve => {
  const [from, to] = [0, 1].map(() => new BroadcastChannel('${WORKER_CHANNEL}'))
  to.onmessage = ({ data }) => data || resolve(void (from.close(), to.close()))
  from.postMessage('')
})`
