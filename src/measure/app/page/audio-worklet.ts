// An AudioWorklet has neither timers nor a `BroadcastChannel`. It reaches its page only through the port of a node, so
// it offers a silent processor for the collector to make a node of.
import { beforeEachAnswer } from '../../../platform/runtime/web-worker'
import type { Realm } from './realm'

export const PROCESSOR = 'vitest-istanbul'

interface Port {
  postMessage: (message: [snapshot: string, isAnswer: boolean]) => void
  onmessage: () => void
}

interface WorkletScope {
  AudioWorkletProcessor?: new () => { port: Port }
  registerProcessor: (name: string, processor: object) => void
}

export function sendFromAudioWorklet(realm: Realm): void {
  const scope = globalThis as unknown as WorkletScope
  if (!scope.AudioWorkletProcessor) return
  class Sender extends scope.AudioWorkletProcessor {
    constructor() {
      super()
      const { port } = this
      const post = port.postMessage.bind(port)
      port.onmessage = () => post([realm.snapshot(true), true])
      // A worklet has ports, but no global name for their class.
      const ports = { MessagePort: { prototype: Object.getPrototypeOf(port) as object }, Proxy, Promise }
      beforeEachAnswer(ports, () => {
        const snapshot = realm.snapshot(true)
        if (snapshot) post([snapshot, false])
      })
    }

    process(): boolean {
      return false
    }
  }
  scope.registerProcessor(PROCESSOR, Sender)
}
