// Puts counters into what Node loads. They go in last, after tsx or any other loader of the program's.
import Module, { type LoadFnOutput } from 'node:module'
import { pathToFileURL } from 'node:url'
import { wrapMethod } from '../../../platform/support/wrap-method'
import type { Ticket } from '../ticket'
import { beforeRequiringStarters, startsOthers } from './builtins'
import { countLoaded } from './loaded-source'
import { counterSource } from './with-counters'

type Load = (url: string, context: object, next: (url: string, context: object) => LoadFnOutput) => LoadFnOutput

const loaders = Module as unknown as {
  register: (url: string, options: { data: Ticket }) => void
  registerHooks: (hooks: { load: Load }) => { deregister: () => void }
  prototype: { _compile: (this: object, source: string, path: string, ...rest: unknown[]) => unknown }
}

/**
 * Whether `registerHooks` can be used. In earlier releases it breaks CommonJS as soon as the program also calls
 * `module.register`.
 */
function hasSoundRegisterHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number)
  const firstSound = { 22: 22_003, 24: 11_001, 25: 1_000 }[major]
  return major > 25 || (firstSound !== undefined && minor * 1000 + patch >= firstSound)
}

/**
 * Hooks into Node's loading of modules. `prepareStarters` is called before the program can start a process or thread.
 * Returns a function that moves the hooks to another run.
 */
export function hookLoading(first: Ticket, prepareStarters: () => void): (ticket: Ticket) => void {
  let ticket = first
  let withCounters = counterSource(ticket)

  const compile = loaders.prototype._compile
  loaders.prototype._compile = function (source, path, ...rest) {
    return compile.call(this, withCounters(path, source), path, ...rest)
  }

  const { register, registerHooks } = loaders
  const isInThread = hasSoundRegisterHooks()
  let registered: { deregister: () => void } | undefined
  let copies = 0
  function registerLast(): void {
    if (!isInThread)
      return register(`${pathToFileURL(`${ticket.runtime}/loader-hooks.mjs`)}?${copies++}`, { data: ticket })
    registered?.deregister()
    registered = registerHooks({
      load(url, context, next) {
        if (startsOthers(url)) prepareStarters()
        return countLoaded(url, next(url, context), withCounters)
      },
    })
  }

  if (isInThread) beforeRequiringStarters(prepareStarters)
  else prepareStarters()
  registerLast()
  wrapMethod(loaders, isInThread ? 'registerHooks' : 'register', (original, args) => {
    const result = original(...args)
    registerLast()
    return result
  })
  return next => {
    withCounters = counterSource((ticket = next))
    registerLast()
  }
}
