// Hands the ticket to each worker thread.
import type { WorkerOptions } from 'node:worker_threads'
import { codeOf, messageOf } from '../support/errors'
import { slash } from '../support/files'
import { builtin } from './builtins'
import type { TicketFor } from './spawning'
import { COMPILE_THREAD, preloadOf, type Ticket } from './ticket'

export interface ThreadTicket {
  ticket: Ticket
  /** Where the thread announces its modules. */
  channel: string
  /** What it would have had. */
  execArgv: string[]
}

const dataKeyOf = (runtime: string): string => `vitest-istanbul ${slash(runtime)}`

export function hookThreads(ticketFor: TicketFor, channelForThreads: () => string): void {
  const threads = builtin('worker_threads')
  const exports = threads as { Worker: typeof threads.Worker }
  exports.Worker = new Proxy(threads.Worker, {
    construct(Worker, [script, options]: [string | URL, WorkerOptions | undefined], Subclass) {
      const start = (more?: WorkerOptions): object =>
        Reflect.construct(Worker, [script, more ? { ...options, ...more } : options], Subclass)
      const execArgv = options?.execArgv ?? process.execArgv
      const ticket = Array.isArray(execArgv) && !String(script).endsWith(COMPILE_THREAD) && ticketFor([String(script)])
      if (!ticket) return start()

      const key = dataKeyOf(ticket.runtime)
      const withPreload = (flags: string[]): object => start({ execArgv: ['--require', preloadOf(ticket), ...flags] })
      threads.setEnvironmentData(key, { ticket, channel: channelForThreads(), execArgv } satisfies ThreadTicket)
      try {
        return withPreload(execArgv)
      } catch (error) {
        if (options?.execArgv || codeOf(error) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error
        // Flags of the whole process apply to a thread in any case, but may not be given to it.
        const refused = messageOf(error).split(/[:,] /)
        return withPreload(execArgv.filter(flag => !refused.includes(flag)))
      } finally {
        threads.setEnvironmentData(key, undefined as never)
      }
    },
  })
}

export function takeThreadTicket(runtime: string): ThreadTicket | undefined {
  const threads = builtin('worker_threads')
  const taken = threads.getEnvironmentData(dataKeyOf(runtime)) as ThreadTicket | undefined
  threads.setEnvironmentData(dataKeyOf(runtime), undefined as never)
  if (taken) process.execArgv = taken.execArgv
  return taken
}
