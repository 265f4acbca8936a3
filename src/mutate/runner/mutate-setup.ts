// Runs before each test file's own set-up. It answers the switches, counts loops, and logs what it sees at once, since
// a mutant may end the worker at any moment. Tests may stub any global, so it uses none after it has loaded.
import { afterAll, beforeEach, expect, inject, vi, type RunnerTestCase } from 'vitest'
import type { Preload } from '../../measure/subprocesses/in-worker'
import { workerState, type WorkerState } from '../../platform/runtime/worker-state'
import { EARLY_KEY, ORDERS_KEY, STEP_KEY, SWITCH_KEY, type Order, type WorkerEvent } from '../protocol'

type KeptWorker = WorkerState & {
  lastRun?: { testFile: string; hasMocks: boolean }
  evaluatedModules?: { invalidateModule: (module: unknown) => void }
}

const REACHED = 1
const DIFFERS = 2

function start(order: Order, testFile: string): void {
  const { openSync, writeSync } = process.getBuiltinModule('node:fs')
  const { queueMicrotask, Error } = globalThis
  const { mutants, maxSteps = Infinity } = order
  const descriptor = openSync(order.log, 'a')
  let unwritten = ''
  /** For each mutant, what has been logged since the running tests last changed. */
  let logged: number[] = []
  let running: RunnerTestCase[] = []
  let hasFailure = false
  let passedTests = 0
  let isOn = true
  // An array needs no method, which a test could stub.
  const wanted: boolean[] = []
  for (const id of mutants ?? []) wanted[id] = true
  let isStopping = false
  let steps = 0
  let nextStepsEvent = 1024

  function log(...event: WorkerEvent): void {
    unwritten += `${event.join(' ')}\n`
    try {
      writeSync(descriptor, unwritten)
      unwritten = ''
    } catch {
      // A test has replaced the file system. The next event tries again.
    }
  }

  // A test gets its duration after its last hook.
  const hasEnded = (test: RunnerTestCase): boolean => test.result?.duration !== undefined

  function forgetEndedTests(): void {
    for (const { id, result } of running.filter(hasEnded)) {
      if (result!.state === 'pass') passedTests++
      if (result!.state !== 'fail') continue
      hasFailure = true
      log('failed', id)
    }
    running = running.filter(test => !hasEnded(test))
    logged = []
  }

  /** Throws until the code that is running has unwound, so that no `catch` keeps a loop alive. Hooks then run. */
  function step(limit: number): void {
    if (++steps >= nextStepsEvent) log('steps', (nextStepsEvent *= 2))
    if (steps <= limit && !isStopping) return
    if (!isStopping) {
      log('endless')
      isOn = false
      isStopping = true
      queueMicrotask(() => ([isStopping, steps] = [false, 0]))
    }
    throw new Error('vitest-istanbul stopped a loop that seems endless')
  }

  function onSwitch(id: number, differs = true): boolean {
    // A loop's own counter should be the one that throws, since a `catch` in the loop may be around the switch.
    step(2 * maxSteps)
    if (running[0] && hasEnded(running[0])) forgetEndedTests()
    const level = differs ? DIFFERS : REACHED
    if (!(logged[id]! >= level) && (!mutants || wanted[id])) {
      logged[id] = level
      const event = differs ? 'differs' : 'reached'
      if (!running.length) log(event, id, '-')
      for (const test of running) log(event, id, test.id)
    }
    return isOn && wanted[id] === true
  }

  const realm = globalThis as Record<string, unknown>
  Object.defineProperty(realm, SWITCH_KEY, { value: onSwitch, configurable: true })
  Object.defineProperty(realm, STEP_KEY, { value: () => step(maxSteps), configurable: true })
  log('started')
  ;(realm[EARLY_KEY] as number[] | undefined)?.forEach(id => log('early', id))
  delete realm[EARLY_KEY]
  vi.setConfig(order.timeouts)

  beforeEach(({ task, skip }) => {
    forgetEndedTests()
    if (hasFailure && order.stopsAtFailure) skip()
    if (!running.includes(task as RunnerTestCase)) running.push(task as RunnerTestCase)
  })
  const sendHits = order.subprocesses && watchSubprocesses(order.subprocesses, testFile)
  afterAll(() => {
    forgetEndedTests()
    log('ended', passedTests)
    sendHits?.()
  })
}

function watchSubprocesses({ preload, ticket, project }: Order['subprocesses'] & {}, file: string): () => void {
  const { joinRun } = process.getBuiltinModule('node:module').createRequire(preload)(preload) as Preload
  return joinRun(ticket, () => ({ file, project }))
}

/** A file's runs take its orders in turn. Returns undefined if this run is not needed. */
function takeOrder(orders: Order[]): Order | undefined {
  const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs')
  const at = orders.findIndex(({ log }) => !existsSync(log))
  const order = orders[Math.max(at, 0)]!
  function hasPassed({ log }: Order): boolean {
    const events = readFileSync(log, 'utf8')
    // An endless loop is slow to repeat, and is no chance.
    if (order.onlyAfterFailureOf === 'the last' && /^endless/m.test(events)) return true
    return /^(ended |needless)/m.test(events) && !/^(failed|endless)/m.test(events)
  }
  const { onlyAfterFailureOf: earlier } = order
  if (!earlier || !orders.slice(earlier === 'any' ? 0 : at - 1, at).every(hasPassed)) return order
  writeFileSync(order.log, 'needless\n')
}

/** Clears what the run before has left in a kept worker, as far as that is cheap. */
function tidyKeptWorker(testFile: string, hasMocks: boolean): void {
  const worker = workerState() as KeptWorker
  vi.useRealTimers().unstubAllGlobals().unstubAllEnvs()
  if (worker.lastRun && worker.lastRun.testFile !== testFile && (hasMocks || worker.lastRun.hasMocks)) {
    ;(globalThis as { __vitest_mocker__?: { reset?: () => void } }).__vitest_mocker__?.reset?.()
    vi.resetModules()
  }
  worker.lastRun = { testFile, hasMocks }
  // Before Vitest 5, a test file is evaluated only once.
  const module = worker.evaluatedModules?.idToModuleMap.get(testFile)
  if (module) worker.evaluatedModules!.invalidateModule(module)
  else worker.moduleCache?.delete(testFile)
}

/** Call it before each run of a test file. */
export function setUp(): void {
  const testFile = expect.getState().testPath!
  const orders = (inject(ORDERS_KEY as never) as Record<string, Order[]> | undefined)?.[testFile]
  let isNeedless = false
  try {
    const order = orders && takeOrder(orders)
    isNeedless = !!orders && !order
    if (order?.kept) tidyKeptWorker(testFile, order.kept.hasMocks)
    if (order) start(order, testFile)
  } catch {
    // This runtime only imitates Node, as Cloudflare's does. Its test file logs no start, and counts as out of reach.
  }
  if (isNeedless) throw new Error('This run is not needed')
}
