import type { TestProject, Vitest } from 'vitest/node'
import type { Host } from './version'

/**
 * Vitest 5 turns Node's compile cache off in workers unless the provider is called `istanbul`, since V8's coverage
 * cannot work with it. Counters can. So the main process gets that name, and workers the one that loads this package.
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
