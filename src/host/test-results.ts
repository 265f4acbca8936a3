import type { Vitest } from 'vitest/node'

/** Whether a test of one of these files has passed. */
export function hasPassedTest(ctx: Vitest, files: string[]): boolean {
  const modules = files.length ? ctx.state.getTestModules(files) : []
  return modules.some(({ children }) => !children.allTests('passed').next().done)
}

export function hasFailedTests({ state }: Vitest): boolean {
  return state.getTestModules().some(module => module.state() === 'failed') || state.getUnhandledErrors().length > 0
}
