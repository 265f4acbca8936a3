// What every test depends on.
import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import picomatch from 'picomatch'
import { globSync } from 'tinyglobby'
import type { TestProject, Vitest } from 'vitest/node'
import { slash } from '../../platform/support/files'
import { lateCompilers } from '../../platform/vitest/plugins'
import { configFilesOf } from '../../platform/vitest/project-config'
import type { Observed } from '../trace/in-worker'
import { execArgvOf } from '../trace/worker-preload'
import { Dependencies } from './dependencies'
import type { WorkingTree } from './working-tree'

/**
 * The default `forceRerunTriggers` of each Vitest version. They are ignored, since the records know which tests these
 * files matter to.
 */
const DEFAULT_TRIGGER = /^\*\*\/(package\.json|\{vitest,vite\}\.config\.\*)(\/\*\*)?$/

/**
 * Whether `globalSetup` used something that cannot be observed and may read any file, such as a process or an addon.
 */
export function hasUnobservableReads(setup: Observed | undefined, tree: WorkingTree): boolean {
  // Vite starts esbuild when it first compiles TypeScript. That process reads nothing of the project's.
  const startsProcess = setup?.commands.some(command => !/node_modules.+esbuild/.test(command))
  return Boolean(
    startsProcess || setup?.loadsAddon || setup?.nativeReader || setup?.copied.some(path => tree.isOwnPath(path)),
  )
}

export function sharedDependencies(
  ctx: Vitest,
  tree: WorkingTree,
  tools: string[],
  setup: Observed | undefined,
): string[] {
  const dependencies = new Dependencies(tree)
  const projects = [...new Set([ctx.getRootProject(), ...ctx.projects])]
  for (const folder of tools) dependencies.addPackage(folder)
  dependencies.addLoadedByNode(projects.flatMap(configFilesOf).filter(existsSync), comparedByEffects(projects))
  dependencies.addLoadedByNode(projects.flatMap(project => filesOf(ctx, project)).filter(existsSync))
  for (const file of projects.flatMap(project => rerunTriggers(project, tree))) dependencies.addContent(file)
  if (setup) dependencies.addObserved(setup)
  // Yarn's Plug'n'Play has no folders to look for packages in.
  if (hasUnobservableReads(setup, tree) || process.versions.pnp) dependencies.addLockFiles()
  return dependencies.sorted
}

/**
 * Tells the files that a config imports and whose content need not be compared. Data counts by its effects: the options
 * and the compiled modules. What a late plugin or a callback such as `onConsoleLog` does with it cannot be seen,
 * though no callback's verdict is taken to depend on a `package.json`.
 */
function comparedByEffects(projects: TestProject[]): (file: string) => boolean {
  if (projects.some(project => lateCompilers(project).length)) return () => false
  const hasCallback = projects.some(({ config }) => Object.values(config).some(value => typeof value === 'function'))
  return file => (hasCallback ? basename(file) === 'package.json' : file.endsWith('.json'))
}

/**
 * Returns the other files that all tests of a project depend on: what the main process or an environment loads through
 * Vite, and what Node loads before a test.
 */
function filesOf(ctx: Vitest, project: TestProject): string[] {
  const { config, vite } = project
  const flags = [...execArgvOf(ctx, project), ...(process.env.NODE_OPTIONS?.split(' ') ?? [])]
  const flagValues = flags.map(flag => flag.replace(/^--[\w-]+=/, '')).filter(value => /^[^-].*[./]\w+$/.test(value))
  return [
    [config.globalSetup].flat(),
    config.environment.includes('/') ? resolve(config.root, config.environment) : [],
    // Vitest 3 has no `__vitest__` environment. There, the observer sees the files of `globalSetup` being read.
    [...(vite.environments?.__vitest__?.moduleGraph.fileToModulesMap.keys() ?? [])],
    flagValues.map(value => resolve(value)),
  ].flat()
}

/** The files that the user's `forceRerunTriggers` match, also where git ignores them. */
function rerunTriggers({ config }: TestProject, tree: WorkingTree): string[] {
  const ofVitest: unknown[] = [...config.setupFiles, ...config.snapshotSerializers, config.diff]
  const globs = config.forceRerunTriggers.filter(glob => !DEFAULT_TRIGGER.test(glob) && !ofVitest.includes(glob))
  if (!globs.length) return []
  const isTrigger = picomatch(globs, { dot: true })
  const listed = Object.keys(tree.listing).map(name => slash(tree.pathOf(name)))
  const options = { cwd: config.root, absolute: true, dot: true, ignore: ['**/node_modules/**', '**/.git/**'] }
  return [...listed.filter(path => isTrigger(path)), ...globSync(globs, options)].filter(path => tree.isOwnPath(path))
}
