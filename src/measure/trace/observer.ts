// Notices which files, variables and processes code uses. It wraps Node's functions, and passes each call on unchanged.
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { createRequire, syncBuiltinESMExports } from 'node:module'
import { interceptCalls, type Method } from '../../platform/support/wrap-method'
import { FS_FUNCTIONS, MODULE_FUNCTIONS, noteLookUp, type CallListener } from './disk-functions'
import { watchHookThread } from './hook-thread'
import type { Observation } from './in-worker'
import { absolutePath, PathLog } from './path-log'
import { observeVariables } from './variable-observer'

/** These read files in native code. They are not wrapped, since loading one would print a warning. */
const NATIVE_READERS = ['sqlite', 'wasi']

// It is taken now, since a test may stub it later.
const { apply } = Reflect
const require = createRequire(process.execPath)

const isLoaded = (builtIn: string): boolean =>
  (process as { moduleLoadList?: string[] }).moduleLoadList?.includes(`NativeModule ${builtIn}`) ?? false

export function observe({ withVariables = true } = {}): Observation {
  const log = new PathLog()
  const [printed, variables] = [new Set<string>(), new Set<string>()]
  const noteHookThread = isLoaded('internal/modules/esm/hooks') ? watchHookThread(log, require) : undefined
  const started: { spawnfile?: string; spawnargs?: unknown[] }[] = []
  let loadsAddon = false
  const originals = new Map<unknown, Method>()
  const undoing: (() => void)[] = []

  function wrap(holder: object, name: string, handler: (original: Method, self: unknown, args: unknown[]) => unknown) {
    const methods = holder as Record<string, Method | undefined>
    const original = methods[name]
    if (!original) return
    const wrapper = interceptCalls(holder, name, handler)
    originals.set(wrapper, original)
    undoing.push(() => methods[name] === wrapper && (methods[name] = original))
  }
  function notice(holder: object, name: string, listen: CallListener): void {
    wrap(holder, name, (original, self, args) => (listen(log, ...args), apply(original, self, args)))
  }

  const fs = require('node:fs') as Record<'promises' | 'realpath' | 'realpathSync', object>
  for (const holder of [fs.realpath, fs.realpathSync]) notice(holder, 'native', FS_FUNCTIONS.realpath!)
  for (const [name, listen] of Object.entries(FS_FUNCTIONS)) {
    notice(fs, name, listen)
    notice(fs, `${name}Sync`, listen)
    notice(fs.promises, name, listen)
  }
  for (const [name, listen] of Object.entries(MODULE_FUNCTIONS)) notice(require('node:module'), name, listen)
  wrap(require('node:module'), '_findPath', (original, self, args) => {
    let found: unknown
    try {
      return (found = apply(original, self, args))
    } finally {
      noteLookUp(log, found, String(args[0]), args[1] as string[] | null)
    }
  })

  for (const name of ['spawnSync', 'execFileSync', 'execSync'])
    notice(require('node:child_process'), name, (_, ...args) => started.push({ spawnargs: args }))
  const onStart = (message: unknown): void => void started.push((message as { process?: object }).process ?? {})
  for (const channel of ['child_process', 'worker_threads']) {
    subscribe(channel, onStart)
    undoing.push(() => unsubscribe(channel, onStart))
  }
  notice(process, 'loadEnvFile', (_, path = '.env') => log.note('read', path))
  notice(process, 'chdir', (_, path) => log.needs(path))
  // Node reads these variables in native code.
  notice(require('node:os'), 'tmpdir', () => ['TMPDIR', 'TMP', 'TEMP'].forEach(name => variables.add(name)))
  notice(require('node:os'), 'homedir', () => variables.add('HOME'))
  notice(process, 'dlopen', () => (loadsAddon = true))

  // Code can depend on a function without calling it, by comparing its text or by running that text in another realm.
  wrap(Function.prototype, 'toString', (original, self, args) => {
    const text = apply(original, originals.get(self) ?? self, args) as string
    for (const name of text.match(/(?<=\bcov_)[\da-f]{6}/g) ?? []) printed.add(name)
    return text
  })
  if (withVariables) undoing.push(observeVariables(variables))
  syncBuiltinESMExports()

  return {
    forgetTools() {
      started.length = 0
      variables.clear()
      loadsAddon = false
    },
    stop() {
      for (const undo of undoing) undo()
      syncBuiltinESMExports()
    },
    report() {
      noteHookThread?.()
      return {
        ...log.report(),
        printed: [...printed],
        variables: [...variables],
        commands: started.map(({ spawnfile }) => spawnfile ?? ''),
        named: pathsNamedIn(started.flatMap(({ spawnargs = [] }) => spawnargs.flat())),
        loadsAddon,
        nativeReader: NATIVE_READERS.find(isLoaded),
      }
    },
  }
}

/** Reads the arguments of commands as paths, whole and word by word. A synchronous call has its folder among them. */
function pathsNamedIn(args: unknown[]): string[] {
  const words = args.flatMap(given => {
    const text = (given as { cwd?: unknown } | undefined)?.cwd ?? given
    return typeof text === 'string' ? [text, ...text.split(/[\s"'=;&|]+/)] : []
  })
  return [...new Set(words.flatMap(word => (/[./\\]/.test(word) && absolutePath(word)) || []))]
}
