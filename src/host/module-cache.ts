import type { TestProject, Vitest } from 'vitest/node'
import { lacksField } from './private-fields'
import type { Host } from './version'

type KeyGenerator = (module: { id: string }) => false | string | undefined

interface ModuleCache {
  /** Where it takes two arguments, the first is a project's config. */
  defineCacheKeyGenerator: (...args: [KeyGenerator] | [unknown, KeyGenerator]) => void
}

interface Private {
  /** Vitest 4. */
  _fsCache?: ModuleCache
  /** Vitest 5. */
  cache?: { _modules?: ModuleCache }
}

/**
 * Before Vitest 5.1 its opt-in module cache has no room for a layout, and a key that does not tell providers
 * apart. There, instrumented modules stay out of it, and this package's own cache serves them.
 * Later, their key gets this package's build, whose counters another build may not understand.
 */
export function guardModuleCache(
  ctx: Vitest,
  host: Host,
  build: string,
  isInstrumented: (id: string) => boolean,
): void {
  const generator: KeyGenerator = ({ id }) => (isInstrumented(id) ? host.cachesProviderData && build : undefined)
  const isOn = ({ config }: TestProject): boolean =>
    [config, config.experimental].some(options => (options as { fsModuleCache?: boolean } | undefined)?.fsModuleCache)
  if (!addToCacheKeys(ctx, generator) && !host.cachesProviderData && ctx.projects?.some(isOn))
    throw lacksField(ctx, 'private hook in its module cache', 'to keep that cache right')
}

/** Returns false where Vitest has no module cache, or no way to do this. */
export function addToCacheKeys(ctx: Vitest, generator: KeyGenerator): boolean {
  const { _fsCache, cache } = ctx as unknown as Private
  const moduleCache = _fsCache ?? cache?._modules
  if (!moduleCache?.defineCacheKeyGenerator) return false
  if (moduleCache.defineCacheKeyGenerator.length === 1) moduleCache.defineCacheKeyGenerator(generator)
  else for (const project of ctx.projects ?? []) moduleCache.defineCacheKeyGenerator(project.config, generator)
  return true
}

interface ModuleGraph {
  idToModuleMap: Map<string, unknown>
  invalidateModule: (module: never) => void
}

/** Makes Vite transform again the modules that it transformed while there was no provider to count them. */
export function invalidateModules(ctx: Vitest, isInstrumented: (id: string) => boolean): void {
  const servers = (ctx.projects ?? []).flatMap(project => [project.vite, project.browser?.vite])
  for (const server of new Set(servers)) {
    if (!server) continue
    // Vite 5 has no environments.
    const graphs: ModuleGraph[] = server.environments
      ? Object.values(server.environments).map(({ moduleGraph }) => moduleGraph)
      : [server.moduleGraph]
    for (const graph of graphs) {
      for (const [id, module] of graph.idToModuleMap) if (isInstrumented(id)) graph.invalidateModule(module as never)
    }
  }
}
