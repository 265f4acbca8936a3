import { extname } from 'node:path'
import type { TestProject, Vite, Vitest } from 'vitest/node'
import { isInside } from '../support/files'
import { wrapMethod } from '../support/wrap-method'
import type { VitestTraits } from './version'

export interface Loaded {
  code: string
  map?: unknown
  moduleType?: string
}

/** The plugins of one project, without Vite's cache of their results. */
export interface VitePipeline {
  resolve: (specifier: string, importer?: string) => Promise<string | undefined>
  /** Undefined when no plugin supplies the module. */
  load: (id: string) => Promise<Loaded | undefined>
  transform: (id: string, loaded: Loaded) => Promise<{ code: string }>
  /** The ids that a module's imports found when Vite last compiled it. */
  importedBy: (id: string) => string[]
}

/**
 * Returns the pipelines in which to try compiling a file. The projects that hold the file come first, in upstream's
 * order.
 */
export function pipelinesFor(ctx: Vitest, traits: VitestTraits, file: string): VitePipeline[] {
  const all = [...new Set([...ctx.projects, ctx.getRootProject()])]
  const holds = (project: TestProject): boolean => isInside(project.config.root, file)
  return [...all.filter(holds), ...all.filter(project => !holds(project))].map(project =>
    pipelineOf(project, traits, file),
  )
}

function pipelineOf(project: TestProject, traits: VitestTraits, file: string): VitePipeline {
  const isBrowser = project.config.browser.enabled
  const hasDom = traits.compilesByExtension
    ? !isScriptName(file)
    : /^(jsdom|happy-dom)$/.test(project.config.environment)
  const server = (!traits.compilesByExtension && project.browser?.vite) || project.vite
  return pipelineIn(server, isBrowser || hasDom ? 'client' : 'ssr')
}

/** Returns the pipeline of one of Vite's environments. */
export function pipelineIn(server: Vite.ViteDevServer, name: string): VitePipeline {
  const ssr = name !== 'client'
  // Vite 5 has no environments, and takes `ssr` as an option.
  const environment: Vite.DevEnvironment | undefined = server.environments?.[name]
  const { pluginContainer: container, moduleGraph } = (environment ?? server) as unknown as Vite.ViteDevServer
  const options = environment ? {} : { ssr }

  return {
    resolve: async (specifier, importer) => (await container.resolveId(specifier, importer, options))?.id,
    async load(id) {
      const loaded = await container.load(id, options)
      return typeof loaded === 'string' ? { code: loaded } : ((loaded ?? undefined) as Loaded | undefined)
    },
    async transform(id, { code, map, moduleType = moduleTypeOf(id) }) {
      // Plugins expect a module to be in the graph.
      await moduleGraph.ensureEntryFromUrl(urlOf(id, server.config.root), ...(environment ? [] : [ssr]))
      return container.transform(code, id, { ...options, inMap: map, moduleType } as object)
    },
    importedBy: id => Array.from(moduleGraph.getModuleById(id)?.importedModules ?? []).flatMap(node => node.id ?? []),
  }
}

/** Tells `listen` the code of each module that a server compiles from now on. */
export function watchTransforms(
  server: Vite.ViteDevServer,
  listen: (environment: string, id: string, code: string) => void,
): void {
  // Vite 5 has no environments.
  for (const [name, { pluginContainer }] of Object.entries(server.environments ?? { '': server }))
    wrapMethod(pluginContainer, 'transform', async (transform, args) => {
      const [, id, options] = args as [string, string, { ssr?: boolean } | undefined]
      const result = (await transform(...args)) as { code: string }
      listen(name || (options?.ssr ? 'ssr' : 'client'), id, result.code)
      return result
    })
}

/**
 * The URL that an import would use for the module, so that a test that loads it later finds the same entry in the
 * graph.
 */
const urlOf = (id: string, root: string): string => (id.startsWith(`${root}/`) ? id.slice(root.length) : id)

const isScriptName = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file)

/** Guesses a module's type from its extension, as Vite 8 does. */
function moduleTypeOf(id: string): string | undefined {
  const extension = extname(id)
    .slice(1)
    .replace(/^[cm](?=ts$)/, '')
  return /^(jsx|tsx?|json)$/.test(extension) ? extension : undefined
}
