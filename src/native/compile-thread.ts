// Compiles modules for a process that waits for each.
import { parentPort, workerData } from 'node:worker_threads'
import { messageOf } from '../support/errors'
import { NativeCompiler, type NativeSettings } from './native-compiler'
import { RunDirectory, SETTINGS_FILE } from './run-directory'
import type { Ticket } from './ticket'
import { keyOf, type Job } from './with-counters'

const ticket = workerData as Ticket
const directory = new RunDirectory(ticket.directory)
let compiler: NativeCompiler | undefined

parentPort!.on('message', ({ name, path, source, done }: Job) => {
  let code = ''
  try {
    compiler ??= new NativeCompiler(directory.readJson<NativeSettings>(SETTINGS_FILE)!, directory)
    code = compiler.compile(path, source) ?? ''
  } catch (error) {
    directory.note(`${path} got no counters (${messageOf(error)}).`)
  }
  directory.write(name, keyOf(path, source) + code)
  Atomics.store(done, 0, 1)
  Atomics.notify(done, 0)
})
