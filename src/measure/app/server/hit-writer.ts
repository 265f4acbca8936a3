// Writes the hits of a server's realm. Playwright ends its server with SIGKILL, so they are written after each
// response, and not only at the end.
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { setInterval, setTimeout } from 'node:timers'
import { isMainThread, MessagePort } from 'node:worker_threads'
import { beforeEachAnswer } from '../../../platform/runtime/web-worker'
import { messageOf } from '../../../platform/support/errors'
import { AppHits, type SeenCounts } from '../app-hits'
import { serverFileName } from '../data-folder'
import { realmIn, type Realm } from '../page/realm'
import { warn } from '../warn'
import { OPTIONS_VARIABLE } from './given-options'

/** Finds the hits that no response follows, as of a WebSocket or a queue. */
const INTERVAL_MS = 50
const RESPONSE_CHANNELS = ['http.server.response.finish', 'http2.server.stream.close']
const REQUEST_CHANNEL = 'http.server.request.start'

/** Lets some work take a fiftieth of the time, and up to 50 ms in one go. */
class TimeShare {
  private freeAt = -Infinity

  /** `unseenMs` is added to each turn, for what the clock does not show, such as the system's own work on a file. */
  constructor(private readonly unseenMs: number) {}

  get wait(): number {
    return Math.max(0, this.freeAt - performance.now())
  }

  spend<Result>(work: () => Result): Result {
    const start = performance.now()
    const result = work()
    this.freeAt = Math.max(this.freeAt, start - 2500) + (performance.now() - start + this.unseenMs) * 50
    return result
  }
}

/** The sum of all counts, and the number of modules and of counters that have been reached. */
function tally({ modules }: Realm): { sum: number; reached: number } {
  let [sum, reached] = [0, modules.size]
  for (const { slots } of modules.values()) {
    for (let slot = 0; slot < slots.length; slot++) {
      sum += slots[slot]!
      if (slots[slot]) reached++
    }
  }
  return { sum, reached }
}

class HitWriter {
  private readonly hits = new AppHits()
  private readonly seen: SeenCounts = new Map()
  private readonly looking = new TimeShare(0.05)
  private readonly writing = new TimeShare(1)
  private written = { sum: 0, reached: 0 }
  private file: string | undefined
  private isDue = false
  private hasWarned = false

  constructor(
    private readonly realm: Realm,
    private readonly directory: string,
  ) {}

  /** Code that runs for the first time is written at once. Under load, higher counts of other code wait their turn. */
  readonly writeSoon = (): void => {
    if (this.isDue) return
    const { wait } = this.looking
    if (wait) {
      this.isDue = true
      return void setTimeout(() => ((this.isDue = false), this.writeSoon()), wait).unref()
    }
    const now = this.looking.spend(() => tally(this.realm))
    if (now.reached !== this.written.reached) this.write()
    else if (now.sum !== this.written.sum && !this.writing.wait) this.writing.spend(this.write)
  }

  readonly write = (): void => {
    const { hits, directory } = this
    this.written = tally(this.realm)
    const snapshot = this.realm.snapshot(true)
    if (!snapshot) return
    // A new run of the browser tests has removed the file. The server does not start again for it, so its start stays.
    if (this.file && !existsSync(this.file)) {
      hits.keepOnlyLoading()
      this.file = undefined
    }
    hits.add(snapshot, this.seen)
    try {
      const path = this.file ?? join(directory, serverFileName())
      hits.write(path)
      this.file = path
    } catch (error) {
      const remedy = `Give ${OPTIONS_VARIABLE} another dir.`
      if (!this.hasWarned) warn(`The server's hits cannot be written to ${directory} (${messageOf(error)}). ${remedy}`)
      this.hasWarned = true
    }
  }
}

/** Call it once, when the realm has its first module. */
export function writeHitsTo(directory: string): void {
  const realm = realmIn(globalThis)!
  const writer = new HitWriter(realm, directory)
  setInterval(writer.writeSoon, INTERVAL_MS).unref()
  for (const channel of RESPONSE_CHANNELS) subscribe(channel, writer.writeSoon)
  process.on('exit', writer.write)
  // A thread has no last event, and is often ended as soon as it has answered.
  if (!isMainThread) beforeEachAnswer({ MessagePort, Proxy, Promise }, writer.writeSoon)

  function noteEndOfStart(): void {
    // Node cannot take a subscriber off a channel while it publishes.
    queueMicrotask(() => unsubscribe(REQUEST_CHANNEL, noteEndOfStart))
    for (const module of realm.modules.values()) {
      module.slots.whenLoaded = module.slots.slice()
      module.sent = -1
    }
  }
  subscribe(REQUEST_CHANNEL, noteEndOfStart)
}
