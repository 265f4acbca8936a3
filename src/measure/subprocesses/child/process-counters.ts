// The counters of one process or test worker, with those of the threads that it starts.
import type { BroadcastChannel } from 'node:worker_threads'
import { readKey, slotsFor } from '../../../platform/runtime/counters-key'
import type { Counters } from '../../../platform/runtime/store'
import { hitsFile, uniqueName, type SubprocessHits, type RunDirectory } from '../run-directory'
import type { Owner } from '../ticket'
import { builtin } from './builtins'

/**
 * Sets up the global in which modules look for their counters. It makes them when a module asks, so that `onModule` can
 * replace the slots before the module has them.
 */
export function watchStore(storeKey: string, onModule: (counters: Counters) => void): void {
  const store = new Proxy(Object.create(null) as Record<string | symbol, number[] | undefined>, {
    get(modules, key) {
      if (typeof key !== 'string' || key in modules) return modules[key]
      const { id, statements, functions, branches, moduleId } = readKey(key)
      if (!moduleId) return undefined
      const counters: Counters = { id, slots: slotsFor(key), statements, functions, branches }
      onModule(counters)
      return (modules[key] = counters.slots)
    },
  })
  Object.defineProperty(globalThis, storeKey, { value: store, configurable: true })
}

/**
 * Moves a module's counters in a thread to shared memory, and tells the thread's process of them. A thread can be
 * terminated without notice, so it cannot send its hits at its end.
 */
export function shareCounters(counters: Counters, channelName: string): void {
  const memory = new SharedArrayBuffer(counters.slots.length * Float64Array.BYTES_PER_ELEMENT)
  counters.slots = new Float64Array(memory) as unknown as number[]
  const channel = new (builtin('worker_threads').BroadcastChannel)(channelName)
  channel.postMessage(counters)
  channel.close()
}

export class ProcessCounters {
  /**
   * Each module's counters, with the counts that were last sent. Counters are never reset, since a thread may be
   * raising them.
   */
  private readonly modules = new Map<Counters, number[] | undefined>()
  private channel: BroadcastChannel | undefined

  constructor(private readonly onModule: () => void) {}

  readonly add = (counters: Counters): void => {
    this.modules.set(counters, undefined)
    this.onModule()
  }

  /** The name of the channel on which threads announce their modules. */
  channelForThreads(): string {
    if (!this.channel) {
      this.channel = new (builtin('worker_threads').BroadcastChannel)(uniqueName())
      this.channel.onmessage = event => this.add((event as { data: Counters }).data)
      this.channel.unref()
    }
    return this.channel.name
  }

  /**
   * Writes the hits since the last call to the run's directory. A module is listed the first time even without hits.
   */
  sendHits(directory: RunDirectory, owner: Owner | undefined): void {
    for (let sent; this.channel && (sent = builtin('worker_threads').receiveMessageOnPort(this.channel as never));)
      this.add(sent.message as Counters)
    const hits: SubprocessHits = { owner, modules: [] }
    for (const [counters, alreadySent] of this.modules) {
      const counts = [...counters.slots]
      const slots = alreadySent ? counts.map((count, slot) => count - alreadySent[slot]!) : counts
      if (!alreadySent || slots.some(Boolean)) hits.modules.push({ ...counters, slots })
      this.modules.set(counters, counts)
    }
    if (hits.modules.length) directory.write(hitsFile(), JSON.stringify(hits))
  }
}
