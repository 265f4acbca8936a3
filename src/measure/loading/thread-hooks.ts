// The hooks for `module.register`, for Node versions without a reliable `registerHooks`. They run in Node's loader
// thread.
import type { InitializeHook, LoadHook } from 'node:module'
import { countLoaded, type WithCounters } from './loaded-source'

/** The hooks are registered again after each of the program's loaders, and the latest copy does the work. */
const registry = globalThis as Record<symbol, WithCounters | undefined>

/** `start` gets the data of `Counting`. Copies that it gives the same name replace one another. */
export function hooksOfThread<Data>(start: (data: Data) => [name: string, withCounters: WithCounters]): {
  initialize: InitializeHook<Data>
  load: LoadHook
} {
  let latest: symbol
  let withCounters: WithCounters
  return {
    initialize(data) {
      const [name, started] = start(data)
      registry[(latest = Symbol.for(name))] = withCounters = started
    },
    async load(url, context, next) {
      const loaded = await next(url, context)
      return registry[latest] === withCounters ? countLoaded(url, loaded, withCounters) : loaded
    },
  }
}
