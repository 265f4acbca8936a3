// The hooks for `module.register`, for Node versions without a reliable `registerHooks`. They run in Node's loader
// thread.
import type { InitializeHook, LoadHook } from 'node:module'
import type { Ticket } from '../ticket'
import { countLoaded } from './loaded-source'
import { counterSource, type WithCounters } from './with-counters'

/** This module is registered again after each of the program's loaders, and the latest copy does the work. */
const registry = globalThis as Record<symbol, WithCounters | undefined>
let latest: symbol
let withCounters: WithCounters

export const initialize: InitializeHook<Ticket> = ticket => {
  latest = Symbol.for(ticket.storeKey)
  registry[latest] = withCounters = counterSource(ticket)
}

export const load: LoadHook = async (url, context, next) => {
  const loaded = await next(url, context)
  return registry[latest] === withCounters ? countLoaded(url, loaded, withCounters) : loaded
}
