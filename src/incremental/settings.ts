// What shapes every test's result, besides the project's files.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { TestProject, Vitest } from 'vitest/node'
import { mapValues } from '../support/collections'
import { digest, foldersAbove, realPath, slash } from '../support/files'

/** Vitest's options that change how a run is spread out or shown, but nothing that a test does. */
const WITHOUT_EFFECT = new Set([
  ...['maxWorkers', 'minWorkers', 'maxForks', 'minForks', 'maxThreads', 'minThreads', 'fileParallelism', 'bail'],
  ...['color', 'disableColors', 'includeTaskLocation', 'logHeapUsage', 'printConsoleTrace', 'slowTestThreshold'],
  ...['coverage', 'api', 'inspector', 'mergeReportsLabel', 'fsModuleCache', 'importDurations', 'recordDependencies'],
])

const VARIABLES = ['NODE_ENV', 'NODE_OPTIONS', 'TZ']

const LOCK_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb']

/** Digests, by a name that can be followed by "changed". `own` is this package's settings. */
export function digestSettings(ctx: Vitest, own: Record<string, unknown>): Record<string, string> {
  const settings: Record<string, unknown> = {
    'Node': [process.version, process.platform, process.arch],
    'Vitest': ctx.version,
    ...own,
    ...Object.fromEntries(VARIABLES.map(name => [`the variable ${name}`, process.env[name]])),
    'the list of projects': ctx.projects.map(({ name }) => name),
  }
  for (const project of ctx.projects) {
    const suffix = project.name ? ` of the project ${project.name}` : ''
    for (const [name, value] of Object.entries(optionsOf(project))) {
      if (!WITHOUT_EFFECT.has(name)) settings[`the option ${name}${suffix}`] = value
    }
  }
  const replacer = portableValues(ctx.config.root)
  return mapValues(settings, value => digest(JSON.stringify(value, replacer) ?? '').slice(0, 16))
}

/** Flags and programs can set these without any file changing. */
function optionsOf({ serializedConfig, config, vite }: TestProject): Record<string, unknown> {
  const { sequence } = serializedConfig
  const { environment, execArgv, globalSetup, provide, server, css } = config
  const { alias, conditions } = vite.config.resolve
  return {
    ...serializedConfig,
    sequence: { ...sequence, seed: sequence.shuffle ? sequence.seed : undefined },
    ...{ environment, execArgv, globalSetup, provide, server, css, conditions },
    alias: alias.map(({ find, replacement }) => [find, replacement]),
    define: vite.config.define,
    plugins: vite.config.plugins.map(({ name }) => name),
  }
}

/** Writes absolute paths as steps from the root, so that another checkout has the same digests. */
function portableValues(root: string): (key: string, value: unknown) => unknown {
  const folders = [root, slash(realPath(root))].flatMap(folder =>
    foldersFrom(folder).map((path, steps) => ({ path, steps })),
  )
  const deepestFirst = folders
    .filter(({ path }) => path !== dirname(path))
    .sort((a, b) => b.path.length - a.path.length)
  return (key, value) => {
    if (WITHOUT_EFFECT.has(key)) return undefined
    if (typeof value !== 'string' && typeof value !== 'function' && !(value instanceof RegExp)) return value
    return deepestFirst.reduce((text, { path, steps }) => text.replaceAll(path, `\0${steps}`), String(value))
  }
}

const foldersFrom = (folder: string): string[] => [folder, ...foldersAbove(folder)]

/** The nearest lock files, the configs, and what the main process or an environment loads through Vite. */
export function sharedFiles(ctx: Vitest): string[] {
  const locks = foldersFrom(ctx.config.root).map(folder =>
    LOCK_FILES.map(name => join(folder, name)).filter(existsSync),
  )
  const ofProjects = [...new Set([ctx.getRootProject(), ...ctx.projects])].flatMap(({ config, vite }) => [
    vite.config.configFile ?? [],
    ...vite.config.configFileDependencies,
    ...[config.globalSetup].flat(),
    config.environment.includes('/') ? resolve(config.root, config.environment) : [],
    // Vitest 3 has no such environment. There, the files that `globalSetup` loads are seen as they are read.
    ...(vite.environments?.__vitest__?.moduleGraph.fileToModulesMap.keys() ?? []),
  ])
  return [...(locks.find(files => files.length) ?? []), ...ofProjects.flat()].filter(existsSync)
}
