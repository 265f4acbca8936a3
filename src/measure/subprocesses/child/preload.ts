// Node loads this first in each child process and thread. Vitest's own processes load it themselves, and call
// `joinRun`.
import Module, { syncBuiltinESMExports } from 'node:module'
import { hasSoundRegisterHooks, hookLoading, type Counting } from '../../loading/hooks'
import { RunDirectory } from '../run-directory'
import type { Owner, Ticket } from '../ticket'
import { beforeRequiringStarters, startsOthers } from './builtins'
import { nodeOptionsOfEnvFiles } from './env-file'
import { Lifetime } from './lifetime'
import { shareCounters, ProcessCounters, watchStore } from './process-counters'
import { hookSpawning, takeTicket, type TicketFor } from './spawning'
import { hookThreads, takeThreadTicket, type ThreadTicket } from './threads'
import { counterSource } from './with-counters'

/** Matches the commands of Vitest's workers. They get no ticket, since they join the run by themselves. */
const VITEST_WORKER = /[\\/](vitest[\\/]dist|tinypool)[\\/]/

const inherited = takeTicket(__dirname) ?? takeThreadTicket(__dirname)

let host:
  | {
      ticket: Ticket
      ownerNow: () => Owner | undefined
      moveTo: (ticket: Ticket) => void
      processCounters: ProcessCounters
    }
  | undefined

function hookAll(
  ticket: Ticket,
  ticketFor: TicketFor,
  channelForThreads: () => string,
  { lifetime, usesSyncHooks }: { lifetime?: Lifetime; usesSyncHooks?: boolean } = {},
): (ticket: Ticket) => void {
  let isPrepared = Boolean(ticket.leavesChildrenAlone)
  function prepareStarters(): void {
    if (isPrepared) return
    isPrepared = true
    hookSpawning(ticketFor, lifetime?.whileBlocked)
    hookThreads(ticketFor, channelForThreads)
    syncBuiltinESMExports()
  }
  // In Vitest's own processes, `child_process` and `worker_threads` are loaded already, so they are hooked at once.
  if (!inherited || !hasSoundRegisterHooks()) prepareStarters()
  else beforeRequiringStarters(prepareStarters)
  const beforeLoad = (url: string): unknown => startsOthers(url) && prepareStarters()
  const replace = hookLoading(countingFor(ticket), { beforeLoad, usesSyncHooks })
  return next => replace(countingFor(next))
}

const countingFor = (ticket: Ticket): Counting => ({
  withCounters: counterSource(ticket),
  thread: { path: `${ticket.runtime}/loader-hooks.mjs`, data: ticket },
})

function startChild(ticket: Ticket): void {
  const directory = new RunDirectory(ticket.directory)
  const script = process.argv[1] ?? 'A script'
  if (!('register' in Module)) {
    return directory.warn(`${script} runs on Node ${process.versions.node}, and counting needs 18.19, 20.6 or newer.`)
  }
  // A parent cannot see the flags that a shell script gives Node.
  if (process.env.NODE_OPTIONS === undefined && nodeOptionsOfEnvFiles(process.execArgv, process.cwd()) !== undefined)
    directory.warn(`${script} ran without the NODE_OPTIONS of its env file: give them to Node as flags.`)
  const processCounters = new ProcessCounters(() => lifetime.mark())
  const lifetime: Lifetime = new Lifetime(directory, ticket, () => processCounters.sendHits(directory, ticket.owner))
  watchStore(ticket.storeKey, processCounters.add)
  hookAll(
    ticket,
    () => ticket,
    () => (lifetime.watch(), processCounters.channelForThreads()),
    { lifetime },
  )
}

function startThread({ ticket, channel }: ThreadTicket): void {
  watchStore(ticket.storeKey, counters => shareCounters(counters, channel))
  hookAll(
    ticket,
    () => ticket,
    () => channel,
  )
}

/**
 * Starts counting in Vitest's main process or in one of its workers. Returns the function that sends the hits. A worker
 * without Vite's module runner gives its `store`, for the counters of the modules that Node loads in it.
 */
export function joinRun(ticket: Ticket, ownerNow: () => Owner | undefined, store?: object): () => void {
  if (!host) {
    const processCounters = new ProcessCounters(() => undefined)
    const ticketFor: TicketFor = command => {
      const owner = host!.ownerNow()
      return !owner && command.some(word => VITEST_WORKER.test(word)) ? undefined : { ...host!.ticket, owner }
    }
    if (store) Object.defineProperty(globalThis, ticket.storeKey, { value: store, configurable: true })
    else watchStore(ticket.storeKey, processCounters.add)
    const moveTo = hookAll(ticket, ticketFor, () => processCounters.channelForThreads(), { usesSyncHooks: !!store })
    host = { ticket, ownerNow, processCounters, moveTo }
  }
  if (host.ticket.directory !== ticket.directory) host.moveTo(ticket)
  const { processCounters } = Object.assign(host, { ticket, ownerNow })
  return () => processCounters.sendHits(new RunDirectory(ticket.directory), ownerNow())
}

if (inherited && 'channel' in inherited) startThread(inherited)
else if (inherited) startChild(inherited)
