import type { TestProject, Vitest } from 'vitest/node'
import type { Host } from './version'

/**
 * Keeps Node's compile cache on in workers. Vitest 5 turns it off unless the provider is called `istanbul`, because
 * V8's coverage cannot work with it. Counters can. So the main process is told `istanbul`, while workers are still told
 * `custom`, which makes them load this package.
 */
export function keepCompileCache(ctx: Vitest, host: Host, options: { provider?: string }): void {
  const environments = [process, ctx.config, ...ctx.projects.map(({ config }) => config)].map(({ env }) => env)
  const isWanted = environments.some(env => env?.NODE_COMPILE_CACHE)
  if (!host.turnsOffCompileCache || !isWanted || options.provider !== 'custom') return
  for (const project of new Set([...ctx.projects, ctx.getRootProject()])) tellWorkersCustom(project)
  options.provider = 'istanbul'
}

function tellWorkersCustom(project: TestProject): void {
  Object.defineProperty(project, 'serializedConfig', {
    configurable: true,
    get() {
      const config = Reflect.get(
        Object.getPrototypeOf(project),
        'serializedConfig',
        project,
      ) as TestProject['serializedConfig']
      return { ...config, coverage: { ...config.coverage, provider: 'custom' } }
    },
  })
}
