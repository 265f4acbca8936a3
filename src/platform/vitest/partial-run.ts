// Whether a run's data could lack hits that a whole run would have.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { slash } from '../support/files'
import { privateFields } from './private-fields'
import { projectRoot } from './suite-run'

interface Filters {
  filenamePattern?: string[]
  config: { tagsFilter?: unknown[] }
}

export const testFileKey = (project: string | undefined, file: string): string => `${project ?? ''} ${slash(file)}`

/** The values of `--project`, unless they leave no project out. Each such selection is a suite of its own. */
export function selectedProjects(ctx: Vitest): string[] | undefined {
  const given = [ctx.config.project ?? []].flat()
  return given.length && !runsEveryProject(ctx) ? [...new Set(given)].sort() : undefined
}

/** Says why a test file that ran may not have run all of its tests. The text completes "The data is partial, as". */
export function testFilter(ctx: Vitest): string | undefined {
  const { filenamePattern, config } = privateFields<Filters>(ctx, ctx, ['filenamePattern'], 'to tell a filtered run')
  if (testNamePatternOf(ctx)) return 'tests were filtered by name'
  if (config.tagsFilter?.length) return 'tests were filtered by tag'
  if (filenamePattern?.some(pattern => /:\d+$/.test(pattern))) return 'tests were filtered by line'
  return ctx.state?.getFiles().some(hasOnly) ? 'some tests are marked "only"' : undefined
}

/** Returns the filter on test names. Vitest 3 has no public method for it. */
function testNamePatternOf(ctx: Vitest): unknown {
  if (typeof ctx.getGlobalTestNamePattern === 'function') return ctx.getGlobalTestNamePattern()
  type Overrides = { configOverride: { testNamePattern?: unknown } }
  const { configOverride } = privateFields<Overrides>(ctx, ctx, ['configOverride'], 'to tell a filtered run')
  return ('testNamePattern' in configOverride ? configOverride : ctx.config).testNamePattern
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

/** Whether a test file has a test marked `.only`. Only Vitest 5 records that. */
const hasOnly = (file: object): boolean => 'containsOnly' in file && file.containsOnly === true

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
