import type { RunnerTask, TestProject, TestSpecification, Vitest } from 'vitest/node'

interface PoolOptions {
  isolate?: boolean
  singleFork?: boolean
  singleThread?: boolean
}

/** Why what runs in a project cannot be attributed to one test file, if so. */
export function whyUnattributable({ config }: TestProject, pool = config.pool): string | undefined {
  if (config.browser.enabled) return 'browser mode is not traced'
  if (pool === 'forks' || pool === 'threads') return undefined
  return `the ${pool === 'typescript' ? 'type checker' : `pool ${pool}`} is not traced`
}

/** Whether a worker runs several test files of a project, which then share what it has loaded. */
export function sharesWorkers({ config }: TestProject, pool = config.pool): boolean {
  // Vitest 3 has options for each pool.
  const ofPool = (config as { poolOptions?: Record<string, PoolOptions | undefined> }).poolOptions?.[pool] ?? {}
  return (ofPool.isolate ?? config.isolate) === false || Boolean(ofPool.singleFork || ofPool.singleThread)
}

export function snapshotOf(ctx: Vitest, project: TestProject, file: string): string {
  return ctx.snapshot.resolvePath(file, { config: project.serializedConfig })
}

export interface TestFileResult {
  /** Nothing in it failed or was cut short. */
  hasPassed: boolean
  /** A `todo` is no skipped test: an `.only` leaves it as it is. */
  hasSkipped: boolean
}

export function resultOf({ testModule }: TestSpecification): TestFileResult {
  const file = (testModule as { task?: RunnerTask } | undefined)?.task
  const tasks = file ? withDescendants(file) : []
  const isSkipped = ({ mode, result }: RunnerTask): boolean => /^(skip|todo)$/.test(result?.state ?? mode)
  return {
    hasPassed: tasks.length > 0 && tasks.every(task => task.result?.state === 'pass' || isSkipped(task)),
    hasSkipped: tasks.some(task => isSkipped(task) && task.mode !== 'todo'),
  }
}

function withDescendants(task: RunnerTask): RunnerTask[] {
  return [task, ...('tasks' in task ? task.tasks.flatMap(withDescendants) : [])]
}

/** An unhandled error or a cancelling may be the fault of any file that ran, or have cut any short. */
export function endedBadly(ctx: Vitest): boolean {
  return ctx.state.getUnhandledErrors().length > 0 || (ctx as { isCancelling?: boolean }).isCancelling === true
}
