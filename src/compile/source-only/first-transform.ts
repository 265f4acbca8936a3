// Lets the provider see a module before any plugin does. Vitest calls a provider only after the plugins. A plugin of
// ours could come first, but two of the three ways to install this package add no plugin.
import type { Vite, Vitest } from 'vitest/node'
import { earlyCompilers } from '../../platform/vitest/plugins'

export type Transform = (code: string, id: string, options?: { inMap?: unknown }) => Promise<{ code: string }>

/** Runs in place of a container's transform, which it gets as `next`, with the plugins that precede the provider. */
export type Interceptor = (
  container: { next: Transform; plugins: Vite.Plugin[] },
  ...args: Parameters<Transform>
) => ReturnType<Transform>

interface Container {
  transform: Transform
}

/** An environment, or a server of Vite 5. */
interface Holder {
  pluginContainer?: Container
  plugins?: readonly Vite.Plugin[]
  config: { plugins: readonly Vite.Plugin[] }
}

/**
 * Each container's own `transform`. A provider that is made again must wrap that, and not the last provider's wrapper.
 */
const ownTransforms = new WeakMap<Container, Transform>()

/**
 * Wraps the `transform` of every plugin container. Returns a function that wraps a further one, since Vitest 3 and 4
 * start their browser server later.
 */
export function interceptTransforms(ctx: Vitest, interceptor: Interceptor): (environment: object | undefined) => void {
  const seen = new WeakSet<Container>()

  function intercept(holder: object | undefined): void {
    const container = (holder as Holder | undefined)?.pluginContainer
    if (!container || seen.has(container)) return
    seen.add(container)
    const next = ownTransforms.get(container) ?? container.transform.bind(container)
    ownTransforms.set(container, next)
    const plugins = earlyCompilers((holder as Holder).plugins ?? (holder as Holder).config.plugins)
    container.transform = (...args) => interceptor({ next, plugins }, ...args)
  }

  for (const project of [...ctx.projects, ctx.getRootProject()]) {
    // Vite 5 has no environments.
    for (const server of [project.vite, project.browser?.vite])
      Object.values(server?.environments ?? [server]).forEach(intercept)
  }
  return intercept
}
