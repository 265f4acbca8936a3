import { resolve } from 'node:path'
import type { RunnerTask, Vitest } from 'vitest/node'
import { projectRoot } from './suite-run'

/** The tests of one test file, by their full names. */
export interface TestFileStates {
  project: string
  file: string
  tests: [name: string, isSkipped: boolean][]
}

/** Lists the tests of the files that ran, or that the blobs of `--merge-reports` hold. */
export function testStates(ctx: Vitest): TestFileStates[] {
  const testsIn = (tasks: RunnerTask[], prefix: string): TestFileStates['tests'] =>
    tasks.flatMap((task): TestFileStates['tests'] =>
      task.type === 'suite'
        ? testsIn(task.tasks, `${prefix}${task.name} > `)
        : [[prefix + task.name, task.result?.state !== 'pass' && task.result?.state !== 'fail']],
    )
  return ctx.state.getFiles().map(({ projectName: project = '', name, tasks }) => {
    return { project, file: resolve(projectRoot(ctx, project), name), tests: testsIn(tasks, '') }
  })
}

/** Whether a test of one of these files has passed. */
export function hasPassedTest(ctx: Vitest, files: string[]): boolean {
  const modules = files.length ? ctx.state.getTestModules(files) : []
  return modules.some(({ children }) => !children.allTests('passed').next().done)
}

export interface TestsEnd {
  hasPassed: boolean
  failedFiles: string[]
  unhandledErrors: number
}

/**
 * Says how the tests ended, once Vitest's reporters have been told. Only the exit code shows a run that was cancelled
 * or found no test, and it shows nothing if it was set before the run.
 */
export function testsEndOf({ state, config }: Vitest, hadExitCode: boolean): TestsEnd {
  const failed = state.getTestModules().filter(module => module.state() === 'failed')
  const failedFiles = [...new Set(failed.map(({ moduleId }) => moduleId))].sort()
  const unhandledErrors = config.dangerouslyIgnoreUnhandledErrors ? 0 : state.getUnhandledErrors().length
  const hasPassed = !failedFiles.length && !unhandledErrors && (hadExitCode || !process.exitCode)
  return { hasPassed, failedFiles, unhandledErrors }
}
