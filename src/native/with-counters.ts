import { toUSVString } from 'node:util'
import type { Worker } from 'node:worker_threads'
import { messageOf } from '../support/errors'
import { slash } from '../support/files'
import { builtin } from './builtins'
import { moduleFile, RunDirectory, SETTINGS_FILE } from './run-directory'
import { COMPILE_THREAD, type Ticket } from './ticket'

const COMPILE_TIMEOUT = 120_000

export interface Job {
  /** Of the file for the result: the key, and then the code with counters if it is to have any. */
  name: string
  path: string
  source: string
  done: Int32Array
}

/** Well formed, so that it comes back from a file as it was. */
export const keyOf = (path: string, source: string): string => toUSVString(`${path}\0${source}`)

/** Gives a module's code its counters. */
export type WithCounters = (path: string, source: string) => string

/**
 * Each module is compiled once a run, by the first process that loads it. That happens in a thread, where the
 * program's loaders, globals and module cache are out of reach.
 */
export function counterSource(ticket: Ticket): WithCounters {
  const directory = new RunDirectory(ticket.directory)
  let thread: Worker | undefined

  function compile(job: Omit<Job, 'done'>): void {
    const options = { workerData: ticket, env: {}, execArgv: [], stdout: true, stderr: true }
    thread ??= new (builtin('worker_threads').Worker)(ticket.runtime + COMPILE_THREAD, options).on(
      'error',
      () => undefined,
    )
    thread.unref()
    const done = new Int32Array(new SharedArrayBuffer(4))
    thread.postMessage({ ...job, done })
    if (Atomics.wait(done, 0, 0, COMPILE_TIMEOUT) === 'timed-out') throw new Error('the compiler did not answer')
  }

  return (file, source) => {
    const path = slash(file)
    if (isLibrary(path, ticket) || source.includes(ticket.storeKey)) return source
    const key = keyOf(path, source)
    for (let attempt = 0; ; attempt++) {
      const name = moduleFile(path, source, attempt)
      let entry = directory.read(name)
      try {
        if (entry === undefined && directory.has(SETTINGS_FILE)) compile({ name, path, source })
      } catch (error) {
        directory.note(`${path} got no counters (${messageOf(error)}).`)
      }
      entry ??= directory.read(name) ?? key
      if (entry.startsWith(key)) return entry.slice(key.length) || source
    }
  }
}

function isLibrary(path: string, { runtime, packageName }: Ticket): boolean {
  if (path.startsWith(runtime.slice(0, runtime.lastIndexOf('/') + 1))) return true
  const [, ...nested] = path.split('/node_modules/')
  return nested.length > 0 && !(packageName && nested.at(-1)!.startsWith(`${packageName}/`))
}
