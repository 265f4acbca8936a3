// Reads what a run of one test file gave.
import type { SerializedError } from 'vitest'
import type { TestModule, TestSuite } from 'vitest/node'
import { tryRead } from '../../platform/support/files'
import { CRASH, failure, failureOfTest, type Failure } from '../failures'
import type { JobResult, WorkerEvent } from '../protocol'

const TIMED_OUT = /^(Test|Hook) timed out/

const firstLineOf = (error: unknown): string => String((error as Error | undefined)?.message ?? error).split('\n')[0]!

export function resultOf(module: TestModule | undefined, errors: unknown[], log: string): JobResult {
  const events = readEvents(log)
  const tests = [...(module?.children.allTests() ?? [])]
  const namesakes = new Map<string, number>()
  const ofTests = tests.flatMap((test): Failure[] => {
    const { fullName: name } = test
    namesakes.set(name, (namesakes.get(name) ?? 0) + 1)
    const { state, errors } = test.result()
    return state === 'failed' ? [failureOfTest(name, namesakes.get(name), kindOf(errors, 'test'))] : []
  })
  const failures = [
    ...(events.some(([type]) => type === 'endless') ? [failure('endless', 'a loop did not end')] : []),
    ...ofTests,
    ...(module ? [module, ...module.children.allSuites()].flatMap(suiteFailures) : [CRASH]),
    ...errors.map(error => failure('error', `unhandled error: ${firstLineOf(error)}`)),
  ]
  const { duration = 0, collectDuration = 0, setupDuration = 0, prepareDuration = 0 } = module?.diagnostic() ?? {}
  return {
    tests: tests.map(test => ({ id: test.id, name: test.fullName, hasPassed: test.result().state === 'passed' })),
    failures,
    events,
    milliseconds: duration + collectDuration + setupDuration + prepareDuration,
    inTests: duration,
  }
}

const kindOf = (errors: readonly SerializedError[], otherwise: Failure['kind']): Failure['kind'] =>
  errors.every(error => TIMED_OUT.test(error.message)) ? 'timeout' : otherwise

/** The errors of imports and of `beforeAll` or `afterAll`. */
function suiteFailures(suite: TestModule | TestSuite): Failure[] {
  const place = suite.type === 'suite' ? `${suite.fullName}: ` : ''
  return suite.errors().map(error => failure(kindOf([error], 'error'), place + firstLineOf(error)))
}

export function readEvents(log: string): WorkerEvent[] {
  const lines = (tryRead(log) ?? '').split('\n').slice(0, -1)
  return lines.map(
    line =>
      line.split(' ').map((part, index) => (index === 1 && /^\d+$/.test(part) ? Number(part) : part)) as WorkerEvent,
  )
}
