import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'

/** What a worker sends after a test file. */
export interface SuiteRun {
  coverage?: unknown
  testFiles: string[]
  projectName?: string
  /** The name of Vite's environment. Vitest 3 sends `transformMode` instead. */
  environment?: string
  transformMode?: string
}

export function environmentOf({ environment, transformMode }: SuiteRun): string {
  return environment ?? (transformMode === 'ssr' ? 'ssr' : 'client')
}

export function projectRoot(ctx: Vitest, name: string | undefined): string {
  return ctx.projects?.find(project => project.name === name)?.config.root ?? ctx.config.root
}

export function testFilesOf(ctx: Vitest, { testFiles, projectName }: SuiteRun): string[] {
  return testFiles.map(file => resolve(projectRoot(ctx, projectName), file))
}
