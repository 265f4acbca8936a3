// What shapes every test's result, besides the project's files.
import { dirname } from 'node:path'
import type { TestProject, Vitest } from 'vitest/node'
import { mapValues } from '../../platform/support/collections'
import { digest, foldersAbove, realPath, slash } from '../../platform/support/files'
import { isSecret } from '../../platform/support/variables'
import type { EnvironmentVariables } from './environment'
import type { SealedValues } from './sealed-values'

/** Vitest's options that change how a run is spread out or shown, but nothing that a test does. */
const WITHOUT_EFFECT = new Set([
  ...['maxWorkers', 'minWorkers', 'maxForks', 'minForks', 'maxThreads', 'minThreads', 'fileParallelism', 'bail'],
  ...['color', 'disableColors', 'includeTaskLocation', 'logHeapUsage', 'printConsoleTrace', 'slowTestThreshold'],
  ...['coverage', 'api', 'inspector', 'mergeReportsLabel', 'fsModuleCache', 'importDurations', 'recordDependencies'],
])

const MAY_HOLD_SECRET = /^the (variable |option (env|defines?|provide|environmentOptions)\b)/

/**
 * Returns a digest of each setting. The keys are names that messages use, as in "the option pool changed". `own` holds
 * this package's settings.
 */
export function digestSettings(
  ctx: Vitest,
  environment: EnvironmentVariables,
  values: SealedValues,
  own: Record<string, unknown>,
): Record<string, string> {
  const settings: Record<string, unknown> = {
    'Node': [process.version, process.platform, process.arch],
    'Vitest': ctx.version,
    ...own,
    'the list of projects': ctx.projects.map(({ name }) => name).sort(),
  }
  for (const [name, value] of Object.entries(environment.settings))
    settings[`the variable ${name}`] = unlessSecret(value, name)
  for (const project of ctx.projects) {
    const suffix = project.name ? ` of the project ${project.name}` : ''
    for (const [name, value] of Object.entries(optionsOf(project))) settings[`the option ${name}${suffix}`] = value
  }
  const replacer = portableValues(ctx.config.root, environment)
  return mapValues(settings, (value, name) => {
    const text = JSON.stringify(value, replacer) ?? ''
    return MAY_HOLD_SECRET.test(name) ? values.seal(text, name.replace('the variable ', '')) : digest(text).slice(0, 16)
  })
}

/** A test file that reads a secret variable always runs, so its value need not be compared. */
const unlessSecret = (value: unknown, name: string): unknown => isSecret(name, value) || value

/**
 * Returns a project's options. They are compared themselves, since flags and programs can set them without any file
 * changing.
 */
function optionsOf({ serializedConfig, config, vite }: TestProject): Record<string, unknown> {
  const { sequence, experimental, poolOptions } = serializedConfig as typeof serializedConfig & { poolOptions?: object }
  const { environment, execArgv, globalSetup, provide, server, css } = config
  const { alias, conditions } = vite.config.resolve
  return {
    ...withEffect(serializedConfig),
    env: mapValues<unknown, unknown>(serializedConfig.env ?? {}, unlessSecret),
    sequence: { ...sequence, seed: sequence.shuffle ? sequence.seed : undefined },
    experimental: withEffect(experimental),
    poolOptions: Object.values(poolOptions ?? {}).map(withEffect),
    ...{ environment, execArgv, globalSetup, provide, server, css, conditions },
    alias: alias.map(({ find, replacement }) => [find, replacement]),
    define: vite.config.define,
    plugins: vite.config.plugins.map(({ name }) => name),
  }
}

/**
 * Removes the keys in `WITHOUT_EFFECT`. Use it only on Vitest's own objects: in a user's, such as `provide`, the same
 * keys mean something else.
 */
function withEffect(options: object | undefined): object {
  return Object.fromEntries(Object.entries(options ?? {}).filter(([name]) => !WITHOUT_EFFECT.has(name)))
}

/**
 * Returns a replacer for `JSON.stringify` that makes absolute paths relative to the root, so that another checkout gets
 * the same digests.
 */
function portableValues(root: string, environment: EnvironmentVariables): (key: string, value: unknown) => unknown {
  const folders = [root, slash(realPath(root))].flatMap(folder =>
    [folder, ...foldersAbove(folder)].map((path, steps) => ({ path, steps })),
  )
  const deepestFirst = folders
    .filter(({ path }) => path !== dirname(path))
    .sort((a, b) => b.path.length - a.path.length)
  return (_, value) => {
    // JSON would write these as empty objects, or not at all.
    if (value instanceof Map || value instanceof Set) return [value.constructor.name, ...value]
    if (typeof value === 'bigint' || typeof value === 'number') return `${typeof value} ${value}`
    if (typeof value === 'string' || typeof value === 'function' || value instanceof RegExp)
      return deepestFirst.reduce((text, { path, steps }) => text.replaceAll(path, `\0${steps}`), String(value))
    return typeof value === 'object' && value && ('PATH' in value || 'Path' in value)
      ? environment.withoutCopy(value)
      : value
  }
}
