import type { TestCase, TestProject, TestSpecification, TestSuite, Vitest } from 'vitest/node'
import { leavesOutTests } from '../../platform/vitest/partial-run'

/** Says why a project's test files cannot be traced, if they cannot. */
export function whyUnattributable({ config }: TestProject, pool = config.pool): string | undefined {
  if (config.browser.enabled) return 'browser mode is not traced'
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
 * run is known to have passed in full.
 */
export function watchForBadEnd(ctx: Vitest): () => boolean {
  let isCancelled = false
  ctx.onCancel(() => void (isCancelled = true))
  return () => isCancelled || ctx.state.getUnhandledErrors().length > 0
}
