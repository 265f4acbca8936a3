// Hands the ticket to each worker thread.
import type { WorkerOptions } from 'node:worker_threads'
import { codeOf, messageOf } from '../../../platform/support/errors'
import { slash } from '../../../platform/support/files'
import { COMPILE_SUPERVISOR, preloadOf, type Ticket } from '../ticket'
import { builtin } from './builtins'
import type { TicketFor } from './spawning'

export interface ThreadTicket {
  ticket: Ticket
  /** Where the thread announces its modules. */
  channel: string
  /** The `execArgv` that the thread would have had without coverage. */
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
      const ticket =
        Array.isArray(execArgv) && !String(script).endsWith(COMPILE_SUPERVISOR) && ticketFor([String(script)])
      if (!ticket) return start()

      const key = dataKeyOf(ticket.runtime)
      function startWithPreload(flags: string[]): object {
        try {
          return start({ execArgv: ['--require', preloadOf(ticket as Ticket), ...flags] })
        } catch (error) {
          if (options?.execArgv || codeOf(error) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error
          // Node refuses flags for the whole process, such as `--title`, in a thread's `execArgv`. They apply to the
          // thread anyway, so they are dropped.
          const allowed = withoutFlags(flags, messageOf(error).split(/[:,] /))
          if (allowed.length === flags.length) throw error
          return startWithPreload(allowed)
        }
      }
      threads.setEnvironmentData(key, { ticket, channel: channelForThreads(), execArgv } satisfies ThreadTicket)
      try {
        return startWithPreload(execArgv)
      } finally {
        threads.setEnvironmentData(key, undefined as never)
      }
    },
  })
}

/** Removes flags together with their values. A value that was left behind would make Node ignore all later flags. */
function withoutFlags(execArgv: string[], refused: string[]): string[] {
  const flagOf = (index: number): string => execArgv[execArgv[index]!.startsWith('-') ? index : index - 1] ?? ''
  return execArgv.filter((_, index) => !refused.includes(flagOf(index)))
}

export function takeThreadTicket(runtime: string): ThreadTicket | undefined {
  const threads = builtin('worker_threads')
  const taken = threads.getEnvironmentData(dataKeyOf(runtime)) as ThreadTicket | undefined
  threads.setEnvironmentData(dataKeyOf(runtime), undefined as never)
  if (taken) process.execArgv = taken.execArgv
  return taken
}
