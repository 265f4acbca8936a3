// Makes a child process send its hits however it ends, without changing how it ends.
import timers from 'node:timers'
import { wrapMethod } from '../../../platform/support/wrap-method'
import { askedFile, listenerFile, markerFile, signalFile, type Marker, type RunDirectory } from '../run-directory'
import type { Ticket } from '../ticket'

const { setInterval } = timers
const { now } = Date

const SIGNALS = ['SIGTERM', 'SIGINT']
const POLL_INTERVAL = 50
/** How long before its parent's `spawnSync` times out a child starts to catch signals. */
const DEADLINE_MARGIN = 300

export class Lifetime {
  private readonly emit = process.emit.bind(process) as (event: string, ...args: unknown[]) => boolean
  private isWatched = false
  private isMarked = false
  private catchesSignals = false

  constructor(
    private readonly directory: RunDirectory,
    private readonly ticket: Ticket,
    private readonly sendHits: () => void,
  ) {
    // Files of an earlier process with the same id must not be taken for this one's.
    for (const fileOf of [signalFile, listenerFile]) directory.remove(fileOf(process.pid))
    // These are wrapped now, before the program can wrap them itself or listen for a signal.
    wrapMethod(process, 'emit', (emit, args) => this.onEvent(() => emit(...args), args))
    wrapMethod(process, 'reallyExit', (exit, args) => (this.end(), exit(...args)))
    wrapMethod(process, '_kill', (kill, args) => this.onKill(() => kill(...args), args as number[]))
  }

  /**
   * Starts to catch signals and to answer the main process. Call it once the process, or a thread of it, may have hits.
   */
  watch(): void {
    if (this.isWatched) return
    this.isWatched = true
    setInterval(() => this.poll(), POLL_INTERVAL).unref()
    if (this.ticket.deadline === undefined) this.catchSignals()
  }

  mark(): void {
    this.watch()
    if (this.isMarked) return
    this.isMarked = true
    const marker: Marker = { pid: process.pid, script: process.argv[1] ?? 'node', owner: this.ticket.owner }
    this.directory.write(markerFile(process.pid), JSON.stringify(marker))
  }

  private poll(): void {
    // A parent that waits in `spawnSync` cannot kill a child that ignores its timeout signal. So the child starts to
    // catch signals only shortly before the deadline, and only if its event loop is still turning then.
    if (!this.catchesSignals && now() > this.ticket.deadline! - DEADLINE_MARGIN) this.catchSignals()
    if (!this.directory.has(askedFile(process.pid))) return
    this.sendHits()
    this.directory.rename(askedFile(process.pid), markerFile(process.pid))
  }

  /**
   * Makes Node catch the signals, by announcing a listener without adding one. A real listener would be seen by
   * programs and libraries that count them.
   */
  private catchSignals(): void {
    this.catchesSignals = true
    for (const signal of SIGNALS) this.emit('newListener', signal, this.sendHits)
  }

  /** Makes Node stop catching the signals, except those that the program listens for. */
  private releaseSignals(): void {
    for (const signal of SIGNALS) this.emit('removeListener', signal, this.sendHits)
  }

  private onEvent(emit: () => unknown, [event, detail, signalNumber]: unknown[]): unknown {
    const isCaughtForUs = typeof signalNumber === 'number' && isSignal(event) && !process.listenerCount(event)
    if (isCaughtForUs) return process.kill(process.pid, event)
    if (event === 'exit') this.obeyPendingSignal()
    try {
      return emit()
    } finally {
      if (event === 'exit') this.end()
      else if (event === 'newListener' && isSignal(detail)) this.directory.write(listenerFile(process.pid), '')
      else if (event === 'removeListener' && isSignal(detail) && this.catchesSignals) this.catchSignals()
    }
  }

  /**
   * Handles `process.kill`. A signal that the process sends to itself must end it at once, as it would without
   * coverage, so it is not caught.
   */
  private onKill(kill: () => unknown, [pid, signal]: number[]): unknown {
    const isForSelf = signal && (pid! <= 0 || pid === process.pid)
    return isForSelf ? this.withoutCatching(kill) : kill()
  }

  /**
   * Ends the process with a signal that its parent has sent, and that is still waiting for the event loop. That loop
   * may never turn again.
   */
  private obeyPendingSignal(): void {
    const name = signalFile(process.pid)
    if (!this.catchesSignals || !this.directory.has(name) || this.directory.has(listenerFile(process.pid))) return
    const signal = this.directory.read(name)
    this.directory.remove(name)
    process.kill(process.pid, signal)
  }

  /**
   * Runs work that blocks the event loop, such as `spawnSync`. The hits are sent first, and signals are not caught
   * meanwhile, so that one can end the process at once.
   */
  readonly whileBlocked = <Result>(work: () => Result): Result =>
    this.withoutCatching(() => (this.obeyPendingSignal(), work()))

  private withoutCatching<Result>(work: () => Result): Result {
    if (!this.isWatched) return work()
    const { isMarked } = this
    this.end()
    this.releaseSignals()
    try {
      return work()
    } finally {
      if (this.catchesSignals) this.catchSignals()
      if (isMarked) this.mark()
    }
  }

  private end(): void {
    if (!this.isWatched) return
    this.sendHits()
    this.isMarked = false
    for (const fileOf of [markerFile, askedFile]) this.directory.remove(fileOf(process.pid))
  }
}

export const isSignal = (value: unknown): value is string => SIGNALS.includes(value as string)
