import type { Worker } from 'node:worker_threads'
import { messageOf } from '../../../platform/support/errors'
import { slash } from '../../../platform/support/files'
import type { WithCounters } from '../../loading/loaded-source'
import { moduleFile, RunDirectory, SETTINGS_FILE } from '../run-directory'
import { COMPILE_SUPERVISOR, type Ticket } from '../ticket'
import { builtin } from './builtins'
import { DONE, keyOf, WAITING, type Job } from './compile-job'

const COMPILE_TIMEOUT = 120_000

/**
 * Returns a function that gives modules their counters. Each module is compiled once a run, by the first process that
 * loads it. That happens in a thread, out of reach of the program's loaders, globals and module cache.
 */
export function counterSource(ticket: Ticket): WithCounters {
  const directory = new RunDirectory(ticket.directory)
  let supervisor: Worker | undefined
  let canCompile = true

  function compile(job: Omit<Job, 'state'>): void {
    const options = { workerData: ticket, env: {}, execArgv: [], stdout: true, stderr: true }
    canCompile = false
    supervisor ??= new (builtin('worker_threads').Worker)(ticket.runtime + COMPILE_SUPERVISOR, options).on(
      'error',
      () => undefined,
    )
    supervisor.unref()
    const state = new Int32Array(new SharedArrayBuffer(4))
    supervisor.postMessage({ ...job, state })
    if (Atomics.wait(state, 0, WAITING, COMPILE_TIMEOUT) === 'timed-out') throw new Error('the compiler did not answer')
    canCompile = state[0] === DONE
  }

  return (file, source) => {
    const path = slash(file)
    if (isLibrary(path, ticket) || source.includes(ticket.storeKey)) return source
    const key = keyOf(path, source)
    for (let attempt = 0; ; attempt++) {
      const name = moduleFile(path, source, attempt)
      let entry = directory.read(name)
      try {
        if (entry === undefined && !directory.has(SETTINGS_FILE)) directory.flagLoss()
        else if (entry === undefined && canCompile) compile({ name, path, source })
      } catch (error) {
        directory.warn(`${path} got no counters (${messageOf(error)}).`)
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
