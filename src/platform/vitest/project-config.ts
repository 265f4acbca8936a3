import { resolve } from 'node:path'
import type { TestProject, Vitest } from 'vitest/node'
import { isInside, realPath } from '../support/files'

export function writesBlob(ctx: Vitest): boolean {
  return ctx.config.reporters.some(reporter =>
    Array.isArray(reporter) ? reporter[0] === 'blob' : reporter.constructor?.name === 'BlobReporter',
  )
}

/** A config file, and the files that it imports. */
export const configFilesOf = ({ vite: { config } }: Pick<TestProject, 'vite'>): string[] =>
  [config.configFile ?? [], config.configFileDependencies].flat()

/** Whether Node loads a project's modules by itself. */
export const isWithoutVite = ({ config }: TestProject): boolean =>
  config.experimental?.viteModuleRunner === false && !config.browser.enabled

/** The roots, configs, set-up files and tests of every project. */
export async function projectFiles(ctx: Vitest): Promise<string[]> {
  const files = [process.cwd(), ctx.config.root, ctx.vite?.config.configFile]
  for (const project of ctx.projects ?? []) {
    const { root, setupFiles, globalSetup } = project.config
    const { testFiles } = await project.globTestFiles()
    files.push(root, project.vite.config.configFile, ...setupFiles, ...[globalSetup].flat(), ...testFiles)
  }
  return files.filter(file => file !== undefined)
}

interface PoolOptions {
  isolate?: boolean
  singleFork?: boolean
  singleThread?: boolean
}

/** Whether a worker runs several test files of a project, which then share what it has loaded. */
export function sharesWorkers({ config }: TestProject, pool = config.pool): boolean {
  // Vitest 3 has options for each pool.
  const ofPool = (config as { poolOptions?: Record<string, PoolOptions | undefined> }).poolOptions?.[pool] ?? {}
  return (ofPool.isolate ?? config.isolate) === false || Boolean(ofPool.singleFork || ofPool.singleThread)
}

/**
 * What Vitest writes into a project. `.vitest` is not listed as a whole, since some projects keep set-up files and
 * fixtures there.
 */
const VITEST_OUTPUTS = [
  '.vitest-reports',
  '.vitest-attachments',
  ...['blob', 'attachments', 'json', 'junit'].map(name => `.vitest/${name}`),
]

/**
 * Returns a function that tells whether the run itself writes a path: a report, a reporter's output, or one of Vitest's
 * own folders. `more` names further files or folders, from the root.
 */
export function isOutputOf({ config }: Vitest, reportsDirectory: string, more: unknown[]): (path: string) => boolean {
  const { root, outputFile = {}, reporters } = config
  const ofReporters = reporters.flatMap(reporter =>
    Array.isArray(reporter) ? [(reporter[1] as { outputFile?: unknown }).outputFile] : [],
  )
  const named = [
    reportsDirectory,
    ...(typeof outputFile === 'string' ? [outputFile] : Object.values(outputFile)),
    ...ofReporters,
    ...more,
  ]
  const outputs = [...named, ...VITEST_OUTPUTS]
    .flatMap(path => (typeof path === 'string' ? [realPath(resolve(root, path))] : []))
    .filter(path => !isInside(path, realPath(root)))
  return path => outputs.some(output => isInside(output, path))
}
