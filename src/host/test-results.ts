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

export function hasFailedTests({ state }: Vitest): boolean {
  return state.getTestModules().some(module => module.state() === 'failed') || state.getUnhandledErrors().length > 0
}
