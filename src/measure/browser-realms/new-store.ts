// In browser mode, a module that runs in a frame or a Web Worker finds no store there. It then runs the code below.
import { STORE_KEY } from '../../platform/runtime/store'
import { beforeEachAnswer, sendFromWebWorker } from '../../platform/runtime/web-worker'
import { HITS_CHANNEL, type SentCounts } from './in-worker'

type SlotsByKey = Record<string, number[]>
type Frame = { parent?: Frame; opener?: Frame } & Record<string, unknown>

/** A frame or a pop-up shares the store of the test's page, unless their origins differ. */
function storeAround(global: Frame, storeKey: string): unknown {
  let frame: Frame | undefined = global
  for (let steps = 0; frame && steps < 20; steps++, frame = frame.parent === frame ? frame.opener : frame.parent) {
    try {
      if (frame[storeKey]) return frame[storeKey]
    } catch {
      continue
    }
  }
  return null
}

/** `share` gets a function that takes the counts out of the store. A module is listed once even without hits. */
function sharedStore(share: (take: () => SentCounts | null) => void): SlotsByKey {
  const [store, listed]: [SlotsByKey, Record<string, boolean>] = [{}, {}]
  share(() => {
    const counts: SentCounts = []
    for (const key in store) {
      if (key in {} || (listed[key] && !store[key]!.some(count => count))) continue
      listed[key] = true
      counts.push([key, store[key]!.slice()])
      store[key]!.fill(0)
    }
    return counts.length ? counts : null
  })
  return store
}

/**
 * The text of a function that takes a realm's global object, and returns its store. It stands in a module's scope, and
 * on one line.
 */
export const NEW_STORE = (
  `g=>(${storeAround})(g,"${STORE_KEY}")||` +
  `(${sharedStore})(take=>(${sendFromWebWorker})(g,"${HITS_CHANNEL}",take,${beforeEachAnswer}))`
).replace(/\s*\n\s*/g, ' ')
