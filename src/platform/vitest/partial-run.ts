// Whether a run's data could lack hits that a whole run would have.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { RunnerTask, TestSpecification, Vitest } from 'vitest/node'
import { LEAVES_OUT_KEY } from '../runtime/left-out-tests'
import { slash } from '../support/files'
import { projectRoot } from './suite-run'

export const testFileKey = (project: string | undefined, file: string): string => `${project ?? ''} ${slash(file)}`

/** The values of `--project`, unless they leave no project out. Each such selection is a suite of its own. */
export function selectedProjects(ctx: Vitest): string[] | undefined {
  const given = [ctx.config.project ?? []].flat()
  return given.length && !runsEveryProject(ctx) ? [...new Set(given)].sort() : undefined
}

/** Whether a test of a file was skipped other than by its own code. If its worker could not tell, any skip counts. */
export function leavesOutTests(task: RunnerTask): boolean {
  if (LEAVES_OUT_KEY in task) return task[LEAVES_OUT_KEY] === true
  return task.type === 'suite' ? task.tasks.some(leavesOutTests) : task.mode === 'skip'
}

/** Says why a test file that ran did not run all of its tests. The text completes "The data is partial, as". */
export function testFilter({ state }: Vitest): string | undefined {
  const isFiltered = state.getFiles().some(file => !file.meta.typecheck && leavesOutTests(file))
  return isFiltered ? 'a filter or an .only left tests out' : undefined
}

/**
 * Whether the user has asked for some tests of a file, who then expects to see them run. It is known before the run,
 * and only `leavesOutTests` is proof.
 */
export function asksForSomeTests(spec: TestSpecification): boolean {
  const { testNamePattern, tagsFilter } = spec.project.serializedConfig
  const ofSpec = Object.entries(spec).flatMap(([name, value]) => (/^test[A-Z]/.test(name) ? value : []))
  return [testNamePattern, tagsFilter, ofSpec].flat().some(Boolean)
}

type InlineProject = { test?: { projects?: unknown; browser?: { enabled?: boolean; instances?: unknown[] } } }

/**
 * Whether `--project` has left no project out, as when Angular's builder names its only one. Projects that are given by
 * a glob or a file cannot be counted here, so the answer is then no.
 */
function runsEveryProject({ config, projects }: Vitest): boolean {
  const counts = (config.projects ?? []).map(entry => {
    const { test } = entry as InlineProject
    if (!test || test.projects) return Infinity
    return (test.browser?.enabled && test.browser.instances?.length) || 1
  })
  return projects.length === counts.reduce((sum, count) => sum + count, 0)
}

export interface TestFileRun {
  project: string
  file: string
  hasRun: boolean
}

/** Lists every test file of the suite. `ran` has the keys of those that ran. */
export async function listTestFiles(ctx: Vitest, ran: ReadonlySet<string>): Promise<TestFileRun[]> {
  const all: TestFileRun[] = []
  for (const project of ctx.projects) {
    const { testFiles } = await project.globTestFiles()
    for (const file of testFiles.filter(existsSync))
      all.push({ project: project.name, file: slash(file), hasRun: ran.has(testFileKey(project.name, file)) })
  }
  return all
}

/** Says how many of the test files ran, unless all did. The text completes "The data is partial, as". */
export function whyFilesAreMissing(all: TestFileRun[]): string | undefined {
  const count = all.filter(({ hasRun }) => hasRun).length
  return count < all.length ? `only ${count} of ${all.length} test files ran` : undefined
}

/** The test files that the blobs of `--merge-reports` hold. */
export function mergedTestFiles(ctx: Vitest): Set<string> {
  return new Set(
    ctx.state
      .getFiles()
      .map(({ projectName, name }) => testFileKey(projectName, resolve(projectRoot(ctx, projectName), name))),
  )
}
