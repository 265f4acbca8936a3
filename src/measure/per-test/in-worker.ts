import { create, isArray } from '../../platform/runtime/built-ins'
import { zeros } from '../../platform/runtime/counters-key'
import {
  keysOf,
  USE_MARK,
  type Counters,
  type Hits,
  type ModuleTestHits,
  type RunningTest,
  type Store,
} from '../../platform/runtime/store'
import type { Task, WorkerState } from '../../platform/runtime/worker-state'

export const PER_TEST_KEY = 'vitest-istanbul:per-test'

type HitsByModule = Record<string, ModuleTestHits>
// The recorder is kept on the worker's state, since `vi.resetModules()` may evaluate this module again.
type RecordingWorker = WorkerState & { takeTestHits?: () => HitsByModule }

/**
 * Starts recording which test runs which code. Each time a test starts or ends, the counters that rose since the last
 * such moment are credited to the tests that were running.
 */
export function recordTestsIfAsked(worker: RecordingWorker, store: Store): void {
  const isAsked = (): unknown => worker.providedContext?.[PER_TEST_KEY]
  if (worker.takeTestHits || !(isAsked() || worker.ctx?.pool === 'browser')) return
  let hitsByModule: HitsByModule = {}
  let seen = create(null) as Record<string, number[]>
  let running: Task[] = []
  let current = worker.current
  let seesTests = false

  function attribute(readsAll = false): void {
    const describe = (test: Task): RunningTest => ({
      file: test.file!.filepath,
      name: fullName(test),
      shared: running.length > 1,
    })
    const credited = running.length ? running.map(describe) : [{ file: worker.filepath! }]
    const keys = keysOf(store)
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index]!
      const entry = store[key]!
      if (!takeMark(entry) && !readsAll) continue
      const foreign = isArray(entry) ? undefined : asSlots(entry)
      const counts = foreign?.slots ?? (entry as number[])
      const slots = risenSlots(counts, (seen[key] ??= zeros(counts.length)))
      if (!slots) continue
      const slotsOf = foreign && { functions: foreign.functions, branches: foreign.branches }
      const { tests } = (hitsByModule[key] ??= { tests: [], slotsOf })
      for (let test = 0; test < credited.length; test++) tests[tests.length] = { test: credited[test]!, slots }
    }
    // Vitest never announces the end of a test that skips itself. A test has ended once it has a duration, which is set
    // last.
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
      seesTests ||= task?.type === 'test'
      if (task?.type === 'test' && task.result?.state !== 'fail') running.push(task)
    },
  })
  worker.takeTestHits = () => {
    // The hits of Web Workers are added without a mark.
    if (isAsked()) attribute(true)
    const taken = hitsByModule
    for (const key in taken) if (!(key in {})) taken[key]!.seesTests = seesTests
    hitsByModule = {}
    seen = create(null) as typeof seen
    running = []
    return taken
  }
}

export function takeTestHits(worker: RecordingWorker | undefined): HitsByModule | undefined {
  return worker?.takeTestHits?.()
}

/** Whether a module may have run since the last call. One that makes no marks always may. */
function takeMark(entry: Store[string] & { [USE_MARK]?: number }): boolean {
  if (entry[USE_MARK] === 0) return false
  if (entry[USE_MARK]) entry[USE_MARK] = 0
  return true
}

/** Brings `before` up to date. */
function risenSlots(counts: number[], before: number[]): number[] | undefined {
  let risen: number[] | undefined
  for (let slot = 0; slot < counts.length; slot++) {
    if (counts[slot] === before[slot]) continue
    if (counts[slot]! > before[slot]!) (risen ??= [])[risen.length] = slot
    before[slot] = counts[slot]!
  }
  return risen
}

/** Copies the counters of a user's own instrumenter into slots like this package's. */
function asSlots({ s, f, b }: Hits): Omit<Counters, 'id'> {
  const slots: number[] = []
  const functions: number[] = []
  const branches: string[] = []
  for (let id = 0; id in s; id++) slots.push(s[id]!)
  const statements = slots.length
  for (let id = 0; id in f; id++) functions.push(slots.push(f[id]!) - 1)
  for (let id = 0; id in b; id++) branches.push(b[id]!.map(count => slots.push(count) - 1).join('.'))
  return { slots, statements, functions: functions.join(), branches: branches.join() }
}

function fullName(task: Task): string {
  return task.suite ? `${fullName(task.suite)} > ${task.name}` : task.name
}
