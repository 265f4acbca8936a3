// The thread that gives modules their counters, while the process that loads them waits.
import { parentPort, workerData } from 'node:worker_threads'
import { messageOf } from '../../../platform/support/errors'
import { RunDirectory, SETTINGS_FILE } from '../run-directory'
import type { Ticket } from '../ticket'
import { DONE, finish, keyOf, type Job } from './compile-job'
import { SubprocessCompiler, type SubprocessSettings } from './compiler'

const ticket = workerData as Ticket
const directory = new RunDirectory(ticket.directory)
let compiler: SubprocessCompiler | undefined

parentPort!.on('message', (job: Job) => {
  const { name, path, source } = job
  let code = ''
  try {
    compiler ??= new SubprocessCompiler(directory.readJson<SubprocessSettings>(SETTINGS_FILE)!, directory)
    code = compiler.compile(path, source) ?? ''
  } catch (error) {
    directory.warn(`${path} got no counters (${messageOf(error)}).`)
  }
  directory.write(name, keyOf(path, source) + code)
  finish(job, DONE)
})
