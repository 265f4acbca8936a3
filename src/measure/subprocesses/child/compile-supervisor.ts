// Supervises the thread that compiles. The process that waits for a module is blocked and cannot hear of that thread's
// death, so this thread wakes it.
import { parentPort, Worker, workerData } from 'node:worker_threads'
import { messageOf } from '../../../platform/support/errors'
import { RunDirectory } from '../run-directory'
import { COMPILE_THREAD, type Ticket } from '../ticket'
import { COMPILER_DIED, finish, WAITING, type Job } from './compile-job'

const ticket = workerData as Ticket
let job: Job | undefined
let causeOfDeath: string | undefined

function onDeath(error: unknown): void {
  causeOfDeath ??= messageOf(error).split('\n', 1)[0]
  if (job?.state[0] !== WAITING) return
  const sentence = `The thread that adds counters died (${causeOfDeath}), so a process ran ${job.path} without them.`
  new RunDirectory(ticket.directory).warn(sentence)
  finish(job, COMPILER_DIED)
}

function startCompiler(): Worker | undefined {
  try {
    const options = { workerData: ticket, execArgv: ticket.compilerFlags ?? [] }
    return new Worker(ticket.runtime + COMPILE_THREAD, options)
      .on('error', onDeath)
      .on('exit', () => onDeath('it exited'))
  } catch (error) {
    return void onDeath(error)
  }
}

const compiler = startCompiler()
parentPort!.on('message', (next: Job) => {
  job = next
  if (causeOfDeath) onDeath(causeOfDeath)
  else compiler!.postMessage(job)
})
