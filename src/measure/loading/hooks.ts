// Puts counters into what Node loads. They go in last, after tsx or any other loader of the program's.
import Module, { type LoadFnOutput } from 'node:module'
import { pathToFileURL } from 'node:url'
import { wrapMethod } from '../../platform/support/wrap-method'
import { countLoaded, type WithCounters } from './loaded-source'

export interface Counting {
  withCounters: WithCounters
  /** The module that does the same in Node's loader thread, and what it needs. See `hooksOfThread`. */
  thread: { path: string; data: unknown }
}

type Load = (url: string, context: object, next: (url: string, context: object) => LoadFnOutput) => LoadFnOutput

const loaders = Module as unknown as {
  register: (url: string, options: { data: unknown }) => void
  registerHooks: (hooks: { load: Load }) => { deregister: () => void }
  prototype: { _compile: (this: object, source: string, path: string, ...rest: unknown[]) => unknown }
}

/**
 * Whether `registerHooks` can be used. In earlier releases it breaks CommonJS as soon as the program also calls
 * `module.register`.
 */
export function hasSoundRegisterHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number)
  const firstSound = { 22: 22_003, 24: 11_001, 25: 1_000 }[major]
  return major > 25 || (firstSound !== undefined && minor * 1000 + patch >= firstSound)
}

/**
 * Hooks into Node's loading of modules. With `registerHooks`, `beforeLoad` is called for each. Returns a function that
 * replaces the counting. `usesSyncHooks` says that the program has called `registerHooks` if Node has it, so that
 * `module.register` would be the one to break it.
 */
export function hookLoading(
  first: Counting,
  { beforeLoad, usesSyncHooks }: { beforeLoad?: (url: string) => void; usesSyncHooks?: boolean } = {},
): (next: Counting) => void {
  let { withCounters, thread } = first

  const compile = loaders.prototype._compile
  loaders.prototype._compile = function (source, path, ...rest) {
    return compile.call(this, withCounters(path, source), path, ...rest)
  }

  const { register, registerHooks } = loaders
  const isInThread = usesSyncHooks ? Boolean(registerHooks) : hasSoundRegisterHooks()
  let registered: { deregister: () => void } | undefined
  let copies = 0
  function registerLast(): void {
    if (!isInThread) return register(`${pathToFileURL(thread.path)}?${copies++}`, { data: thread.data })
    registered?.deregister()
    registered = registerHooks({
      load(url, context, next) {
        beforeLoad?.(url)
        return countLoaded(url, next(url, context), withCounters)
      },
    })
  }

  registerLast()
  wrapMethod(loaders, isInThread ? 'registerHooks' : 'register', (original, args) => {
    const result = original(...args)
    registerLast()
    return result
  })
  return next => {
    ;({ withCounters, thread } = next)
    registerLast()
  }
}
