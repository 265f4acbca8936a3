// Loads Node's modules for starting processes and threads only when they are needed. They take milliseconds to load,
// which every child would pay.
import type childProcess from 'node:child_process'
import Module, { createRequire } from 'node:module'
import type os from 'node:os'
import type threads from 'node:worker_threads'
import { wrapMethod } from '../../../platform/support/wrap-method'

interface Builtins {
  child_process: typeof childProcess
  os: typeof os
  worker_threads: typeof threads
}

const load = process.getBuiltinModule?.bind(process) ?? createRequire(process.execPath)

export const builtin = <Name extends keyof Builtins>(name: Name): Builtins[Name] =>
  load(`node:${name}`) as Builtins[Name]

/** Whether a built-in module can start a process or thread. That includes `cluster` and `node:test`. */
export const startsOthers = (name: unknown): boolean =>
  /^(node:)?(child_process|cluster|worker_threads)$|^node:test$/.test(String(name))

/**
 * Calls `prepare` before the program gets such a module through `require` or `getBuiltinModule`. The loader hook covers
 * `import`.
 */
export function beforeRequiringStarters(prepare: () => void): void {
  const around = (original: (...args: unknown[]) => unknown, args: unknown[]): unknown => {
    if (startsOthers(args[0])) prepare()
    return original(...args)
  }
  wrapMethod(Module, '_load', around)
  if ('getBuiltinModule' in process) wrapMethod(process, 'getBuiltinModule', around)
}
