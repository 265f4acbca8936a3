import type { TestCase, TestProject, TestSpecification, TestSuite, Vitest } from 'vitest/node'
import { wrapMethod } from '../../platform/support/wrap-method'
import { leavesOutTests } from '../../platform/vitest/partial-run'
import { isWithoutVite } from '../../platform/vitest/project-config'

/** Says why a project's test files cannot be traced, if they cannot. */
export function whyUnattributable(project: TestProject, pool = project.config.pool): string | undefined {
  if (project.config.browser.enabled) return 'browser mode is not traced'
  if (isWithoutVite(project)) return 'modules that Vite does not compile are not traced'
  if (pool === 'forks' || pool === 'threads') return undefined
  return `the ${pool === 'typescript' ? 'type checker' : `pool ${pool}`} is not traced`
}

export function snapshotOf(ctx: Vitest, project: TestProject, file: string): string {
  return ctx.snapshot.resolvePath(file, { config: project.serializedConfig })
}

/** Whether each test of a file passed, or was skipped by its own code, and no hook failed. */
export function hasPassedInFull({ testModule, project, taskId }: TestSpecification): boolean {
  const task = project.vitest.state.idMap.get(taskId)
  if (!testModule || !task || leavesOutTests(task)) return false
  const parts = [...testModule.children.allSuites(), ...testModule.children.allTests()]
  const stateOf = (part: TestCase | TestSuite): string => (part.type === 'test' ? part.result().state : part.state())
  return [testModule.state(), ...parts.map(stateOf)].every(state => state === 'passed' || state === 'skipped')
}

/**
 * Returns a function that tells whether the run has had an unhandled error, or was cancelled. No test file of such a
 * run is known to have passed in full. Nor is one whose error `onUnhandledError` excused, since it may not next time.
 */
export function watchForBadEnd(ctx: Vitest): (spec: TestSpecification) => boolean {
  let isCancelled = false
  const excused = new Set<unknown>()
  ctx.onCancel(() => void (isCancelled = true))
  if ((ctx.state as { onUnhandledError?: unknown }).onUnhandledError)
    wrapMethod(ctx.state, 'onUnhandledError', (decide, [error]) => {
      excused.add((error as { VITEST_TEST_PATH?: string } | null)?.VITEST_TEST_PATH)
      return decide(error)
    })
  return ({ moduleId }) =>
    isCancelled || ctx.state.getUnhandledErrors().length > 0 || excused.has(moduleId) || excused.has(undefined)
}
