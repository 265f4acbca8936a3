import type { TestCase, TestProject, TestSpecification, TestSuite, Vitest } from 'vitest/node'

/** Says why a project's test files cannot be traced, if they cannot. */
export function whyUnattributable({ config }: TestProject, pool = config.pool): string | undefined {
  if (config.browser.enabled) return 'browser mode is not traced'
  if (pool === 'forks' || pool === 'threads') return undefined
  return `the ${pool === 'typescript' ? 'type checker' : `pool ${pool}`} is not traced`
}

export function snapshotOf(ctx: Vitest, project: TestProject, file: string): string {
  return ctx.snapshot.resolvePath(file, { config: project.serializedConfig })
}

export interface TestFileResult {
  /** No test or hook in the file failed or was cut short. */
  hasPassed: boolean
  /**
   * Some test was skipped, which may be the effect of an `.only`. A `todo` does not count, since `.only` does not
   * change it.
   */
  hasSkipped: boolean
}

export function resultOf({ testModule }: TestSpecification): TestFileResult {
  if (!testModule) return { hasPassed: false, hasSkipped: false }
  const parts = [...testModule.children.allSuites(), ...testModule.children.allTests()]
  const stateOf = (part: TestCase | TestSuite): string => (part.type === 'test' ? part.result().state : part.state())
  const states = [testModule.state(), ...parts.map(stateOf)]
  return {
    hasPassed: states.every(state => state === 'passed' || state === 'skipped'),
    hasSkipped: parts.some(part => stateOf(part) === 'skipped' && part.options.mode !== 'todo'),
  }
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
