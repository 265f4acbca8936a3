import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { RAW_HITS_KEY } from '../runtime/store'
import { PER_TEST_KEY } from '../runtime/test-recorder'
import { UserError } from '../support/errors'
import { isInside, realPath } from '../support/files'
import { OWN_DIRECTORY } from './browser-access'
import { privateFields } from './private-fields'

/** What a worker sends after a test file. */
export interface SuiteRun {
  coverage?: unknown
  testFiles: string[]
  projectName?: string
  /** Vite's. Vitest 3 has `transformMode` instead. */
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

export function writesBlob(ctx: Vitest): boolean {
  return ctx.config.reporters.some(reporter =>
    Array.isArray(reporter) ? reporter[0] === 'blob' : reporter.constructor?.name === 'BlobReporter',
  )
}

/** Whether a test of one of these files has passed. */
export function hasPassedTest(ctx: Vitest, files: string[]): boolean {
  const modules = files.length ? ctx.state.getTestModules(files) : []
  return modules.some(({ children }) => !children.allTests('passed').next().done)
}

export function askWorkersForTests(ctx: Vitest): void {
  ctx.provide(PER_TEST_KEY as never, true as never)
}

/** Whether Vitest loads this package's entry itself, as opposed to a module of the user's that wraps it. */
export function loadsOwnEntry({ config: { coverage } }: Vitest): boolean {
  const { provider, customProviderModule = '' } = coverage
  return provider !== 'custom' || isInside(realPath(OWN_DIRECTORY), realPath(customProviderModule))
}

export function askWorkersForRawHits(ctx: Vitest): void {
  ctx.provide(RAW_HITS_KEY as never, true as never)
}

export function assertModulesAreTransformed(ctx: Vitest): void {
  if (ctx.projects?.some(project => project.config.experimental?.viteModuleRunner === false)) {
    throw new UserError(
      'Istanbul coverage needs Vite to transform modules. Remove experimental.viteModuleRunner: ' +
        'false, or use the v8 provider.',
    )
  }
}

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

export function isActiveProvider(ctx: Vitest, provider: object): boolean {
  return (
    privateFields<{ coverageProvider?: object }>(ctx, ctx, ['coverageProvider'], 'for sourceOnly and shortCircuits')
      .coverageProvider === provider
  )
}

export function hasGlobalSetup(ctx: Vitest): boolean {
  return [ctx, ...ctx.projects].some(({ config }) => [config.globalSetup ?? []].flat().length)
}

export function hasFailedTests(ctx: Vitest): boolean {
  return (
    ctx.state.getFiles().some(({ result }) => result?.state === 'fail') || ctx.state.getUnhandledErrors().length > 0
  )
}

/** Not all of `.vitest`, where some projects keep set-up files and fixtures. */
const VITEST_OUTPUTS = [
  '.vitest-reports',
  '.vitest-attachments',
  ...['blob', 'attachments', 'json', 'junit'].map(name => `.vitest/${name}`),
]

/** Tells the files that a run writes itself: reports, the output of reporters, and Vitest's own folders. */
export function isOutputOf({ config }: Vitest, reportsDirectory: string): (path: string) => boolean {
  const { root, outputFile = {}, reporters } = config
  const ofReporters = reporters.flatMap(reporter =>
    Array.isArray(reporter) ? [(reporter[1] as { outputFile?: unknown }).outputFile] : [],
  )
  const named = [
    reportsDirectory,
    ...(typeof outputFile === 'string' ? [outputFile] : Object.values(outputFile)),
    ...ofReporters,
  ]
  const outputs = [...named, ...VITEST_OUTPUTS]
    .flatMap(path => (typeof path === 'string' ? [realPath(resolve(root, path))] : []))
    .filter(path => !isInside(path, realPath(root)))
  return path => outputs.some(output => isInside(output, path))
}
