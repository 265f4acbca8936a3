import type { TestProject, Vitest } from 'vitest/node'
import { lacksField } from './private-fields'
import type { VitestTraits } from './version'

type KeyGenerator = (module: { id: string }) => false | string | undefined

interface ModuleCache {
  /** Some Vitest versions take only the generator, and others a project's config before it. */
  defineCacheKeyGenerator: (...args: [KeyGenerator] | [unknown, KeyGenerator]) => void
}

interface Private {
  /** Vitest 4. */
  _fsCache?: ModuleCache
  /** Vitest 5. */
  cache?: { _modules?: ModuleCache }
}

/**
 * Keeps Vitest's opt-in module cache from serving counters that this run cannot interpret. Before Vitest 5.1, that
 * cache cannot store a layout, and its key is the same for all providers, so instrumented modules are kept out of it.
 * From 5.1, this package's build is added to their key.
 */
export function guardModuleCache(
  ctx: Vitest,
  traits: VitestTraits,
  build: string,
  isInstrumented: (id: string) => boolean,
): void {
  const generator: KeyGenerator = ({ id }) => (isInstrumented(id) ? traits.cachesProviderData && build : undefined)
  const isOn = ({ config }: TestProject): boolean =>
    [config, config.experimental].some(options => (options as { fsModuleCache?: boolean } | undefined)?.fsModuleCache)
  if (!addToCacheKeys(ctx, generator) && !traits.cachesProviderData && ctx.projects?.some(isOn))
    throw lacksField(ctx, 'private hook in its module cache', 'to keep that cache right')
}

/**
 * Adds a function's result to the keys of Vitest's module cache. Returns false where Vitest has no such cache or hook.
 */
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
