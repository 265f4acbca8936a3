import type { TestProject, Vite, Vitest } from 'vitest/node'

/**
 * The plugins of Vite and Vitest, and the official ones for frameworks. They give source maps, and read no files
 * unseen.
 */
const KNOWN_PLUGIN = /^(vite:|vitest|builtin:|vite-plugin-svelte)/
const COVERAGE_PLUGIN = 'vitest:coverage-transform'

const unknownNames = (plugins: readonly Vite.Plugin[]): string[] => [
  ...new Set(plugins.map(({ name }) => name).filter(name => !KNOWN_PLUGIN.test(name))),
]

/** The names of the plugins, apart from the known ones, that can change a module's code. */
export function otherCompilers(ctx: Vitest): string[] {
  const plugins = [...ctx.projects, ctx.getRootProject()].flatMap(({ vite }) => vite.config.plugins)
  return unknownNames(plugins.filter(({ transform, load }) => transform ?? load))
}

/** The names of the plugins, apart from the known ones, that transform a module after it has its counters. */
export function lateCompilers({ vite }: TestProject): string[] {
  const plugins = vite.config.getSortedPlugins('transform')
  return unknownNames(plugins.slice(plugins.findIndex(({ name }) => name === COVERAGE_PLUGIN) + 1))
}

/** The plugins that transform a module before the provider's hook does. */
export function earlyCompilers(plugins: readonly Vite.Plugin[]): Vite.Plugin[] {
  const rankOf = (plugin: Vite.Plugin): number => {
    const { order } = plugin.transform as { order?: string }
    return plugins.indexOf(plugin) + plugins.length * (order === 'pre' ? -1 : order === 'post' ? 1 : 0)
  }
  const compilers = plugins.filter(({ transform }) => transform)
  const own = compilers.find(({ name }) => name === COVERAGE_PLUGIN)
  return own ? compilers.filter(plugin => rankOf(plugin) < rankOf(own)) : compilers
}
