// A filter and `.only` both set a test's mode to `skip`, just as its own code can. Only the worker sees the mode before
// that, so it notes on each file's task whether a test was left out, whichever filter did it.
import { defineProperty } from './built-ins'
import type { WorkerState } from './worker-state'

/** The property of a file's task. It is absent if the worker could not tell. */
export const LEAVES_OUT_KEY = 'vitest-istanbul:leaves-out-tests'

interface DeclaredTask {
  mode: string
  tasks?: DeclaredTask[]
}

type Rpc = NonNullable<WorkerState['rpc']>

export function watchForLeftOutTests(worker: WorkerState & { watchedRpc?: Rpc }): void {
  const { rpc } = worker
  if (!rpc || rpc === worker.watchedRpc) return
  // Every runner announces a file before it loads it. In a browser, the file is the second argument.
  const onQueued = (...args: unknown[]): unknown => {
    watchFile(args[args.length - 1] as DeclaredTask)
    return rpc.onQueued(...args)
  }
  worker.rpc = worker.watchedRpc = new Proxy(rpc, {
    get: (_, name) => (name === 'onQueued' ? onQueued : rpc[name as keyof Rpc]),
  })
}

/** Vitest sets `collectDuration` when all tests are declared, and sends the task once it has applied its filters. */
function watchFile(file: DeclaredTask): void {
  defineProperty(file, 'collectDuration', {
    configurable: true,
    set(value: number) {
      defineProperty(file, 'collectDuration', { value, configurable: true, enumerable: true, writable: true })
      const declared = testsToRun(file, [])
      defineProperty(file, LEAVES_OUT_KEY, { enumerable: true, get: () => isAnySkipped(declared) })
    },
  })
}

const isSkipped = ({ mode }: DeclaredTask): boolean => mode === 'skip' || mode === 'todo'

function testsToRun(task: DeclaredTask, found: DeclaredTask[]): DeclaredTask[] {
  if (isSkipped(task)) return found
  if (!task.tasks) found[found.length] = task
  else for (let index = 0; index < task.tasks.length; index++) testsToRun(task.tasks[index]!, found)
  return found
}

function isAnySkipped(tests: DeclaredTask[]): boolean {
  for (let index = 0; index < tests.length; index++) if (isSkipped(tests[index]!)) return true
  return false
}
