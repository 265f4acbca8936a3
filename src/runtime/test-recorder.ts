import { entriesOf, type Store, type TestRecord } from './store'
import type { Task, WorkerState } from './worker-state'

export const PER_TEST_KEY = 'vitest-istanbul:per-test'

type Records = Record<string, TestRecord[]>
// Kept on the worker's state, since `vi.resetModules()` may evaluate this module again.
type RecordingWorker = WorkerState & { takeTestRecords?: () => Records }

/** Whenever a test starts or ends, gives the statements that ran since the last such moment to their owners. */
export function recordTestsIfAsked(worker: RecordingWorker, store: Store): void {
  const isAsked = (): unknown => worker.providedContext?.[PER_TEST_KEY]
  if (worker.takeTestRecords || !(isAsked() || worker.ctx?.pool === 'browser')) return
  let records: Records = {}
  let seen: Record<string, number[]> = {}
  let running: Task[] = []
  let current = worker.current

  function attribute(): void {
    for (const [file, entry] of entriesOf(store)) {
      const counts: Record<number, number> = entry.slots ?? entry.s
      const before = (seen[file] ??= [])
      const statements: number[] = []
      for (let id = 0; entry.slots ? id < entry.statements : id in counts; id++) {
        if (counts[id]! > (before[id] ?? 0)) statements.push(id)
        before[id] = counts[id]!
      }
      if (!statements.length) continue
      const list = (records[file] ??= [])
      if (!running.length) list.push({ file: worker.filepath!, statements })
      for (const test of running) {
        list.push({ file: test.file!.filepath, name: fullName(test), shared: running.length > 1, statements })
      }
    }
    // A test that skips itself is never announced as ended, but like any other it gets its duration last.
    running = running.filter(test => test.result?.duration === undefined)
  }

  Object.defineProperty(worker, 'current', {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(task: Task | undefined) {
      current = task
      if (!isAsked()) return
      attribute()
      if (task?.type === 'test' && task.result?.state !== 'fail') running.push(task)
    },
  })
  worker.takeTestRecords = () => {
    if (isAsked()) attribute()
    const taken = records
    records = {}
    seen = {}
    running = []
    return taken
  }
}

export function takeTestRecords(worker: RecordingWorker | undefined): Records | undefined {
  return worker?.takeTestRecords?.()
}

function fullName(task: Task): string {
  return task.suite ? `${fullName(task.suite)} > ${task.name}` : task.name
}
