// Notices which files, variables and processes code uses. It wraps Node's functions, and passes each call on unchanged.
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { createRequire, syncBuiltinESMExports } from 'node:module'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { interceptCalls, type Method } from '../../platform/support/wrap-method'
import type { Observation } from './in-worker'
import { observeVariables } from './variable-observer'

type Options = { recursive?: boolean; cwd?: unknown } | undefined
type Listener = (args: unknown[]) => void

// These are taken now, since a test may stub them later.
const { apply } = Reflect
const { cwd } = process
const require = createRequire(process.execPath)

export function observe({ withVariables = true } = {}): Observation {
  const texts = (): Set<string> => new Set()
  const [read, listed, searched, copied] = [texts(), texts(), texts(), texts()]
  const [probed, examined, printed, variables] = [texts(), texts(), texts(), texts()]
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
  function notice(holder: object, name: string, listen: Listener): void {
    wrap(holder, name, (original, self, args) => (listen(args), apply(original, self, args)))
  }

  const fs = require('node:fs') as Record<'promises' | 'realpath' | 'realpathSync', object>
  const into =
    (paths: Set<string>): Listener =>
    ([path]) =>
      addPath(paths, path)
  const listing: Listener = ([path, options]) => addPath((options as Options)?.recursive ? searched : listed, path)
  const listeners: Record<string, Listener> = {
    readFile: into(read),
    copyFile: into(read),
    openAsBlob: into(read),
    open: ([path, flags]) => isWriteOnly(flags) || addPath(read, path),
    cp: into(copied),
    readdir: listing,
    opendir: listing,
    glob: ([, options]) => addPath(searched, (options as Options)?.cwd ?? '.'),
    exists: into(probed),
    readlink: into(probed),
    realpath: into(probed),
    access: into(examined),
    stat: into(examined),
    lstat: into(examined),
    // Linking or renaming counts as reading, since the file can then be read under a name outside the repository.
    link: into(read),
    rename: into(read),
    symlink: ([target, path]) =>
      addPath(copied, typeof target === 'string' ? resolve(dirname(String(path)), target) : target),
  }
  for (const holder of [fs.realpath, fs.realpathSync]) notice(holder, 'native', into(probed))
  for (const [name, listen] of Object.entries(listeners)) {
    notice(fs, name, listen)
    notice(fs, `${name}Sync`, listen)
    notice(fs.promises, name, listen)
  }

  for (const name of ['spawnSync', 'execFileSync', 'execSync'])
    notice(require('node:child_process'), name, args => started.push({ spawnargs: args }))
  const onStart = (message: unknown): void => void started.push((message as { process?: object }).process ?? {})
  for (const channel of ['child_process', 'worker_threads']) {
    subscribe(channel, onStart)
    undoing.push(() => unsubscribe(channel, onStart))
  }
  notice(process, 'loadEnvFile', ([path = '.env']) => addPath(read, path))
  // Node reads these variables in native code.
  notice(require('node:os'), 'tmpdir', () => ['TMPDIR', 'TMP', 'TEMP'].forEach(name => variables.add(name)))
  notice(require('node:os'), 'homedir', () => variables.add('HOME'))
  notice(process, 'dlopen', () => (loadsAddon = true))

  // A failed `require` is a dependency too: a package may try to load an optional one that is installed later.
  wrap(require('node:module'), '_resolveFilename', (original, self, args) => {
    try {
      return apply(original, self, args)
    } catch (error) {
      const [request, parent] = args as [string, { paths?: string[] } | undefined]
      if (/^[@\w]/.test(request)) for (const folder of parent?.paths ?? []) addPath(probed, `${folder}/${request}`)
      throw error
    }
  })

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
      const commands = started.map(({ spawnfile }) => spawnfile ?? '')
      // `node:sqlite` is not wrapped, since loading it would print a warning. It is enough to know that it was loaded.
      const usesSqlite =
        (process as { moduleLoadList?: string[] }).moduleLoadList?.includes('NativeModule sqlite') ?? false
      const files = { read: [...read], probed: [...probed], examined: [...examined] }
      const folders = { listed: [...listed], searched: [...searched], copied: [...copied] }
      return {
        ...files,
        ...folders,
        printed: [...printed],
        variables: [...variables],
        commands,
        named: pathsNamedIn(started.flatMap(({ spawnargs = [] }) => spawnargs.flat())),
        loadsAddon,
        usesSqlite,
      }
    },
  }
}

function addPath(paths: Set<string>, path: unknown): void {
  try {
    // A descriptor or a file handle was noticed when its file was opened.
    if (typeof path === 'number' || (typeof path === 'object' && 'fd' in path!)) return
    const text = typeof path === 'object' && 'href' in path! ? fileURLToPath(String(path.href)) : String(path)
    paths.add(resolve(apply(cwd, process, []), text))
  } catch {
    // The path is not valid. The wrapped call will throw its own error for that.
  }
}

/** Reads the arguments of commands as paths, whole and word by word. A synchronous call has its folder among them. */
function pathsNamedIn(args: unknown[]): string[] {
  const paths = new Set<string>()
  for (const given of args) {
    const text = (given as Options)?.cwd ?? given
    if (typeof text !== 'string') continue
    for (const word of [text, ...text.split(/[\s"'=;&|]+/)]) if (/[./\\]/.test(word)) addPath(paths, word)
  }
  return [...paths]
}

const WRITE_ONLY = 1

function isWriteOnly(flags: unknown): boolean {
  return typeof flags === 'number' ? (flags & 3) === WRITE_ONLY : typeof flags === 'string' && /^[^r+]+$/.test(flags)
}
