// Vite does not say which plugins changed a module, so their `transform` hooks are wrapped.
import type { Vite } from 'vitest/node'

/** Learns that a plugin has turned the code `before` into `after`. It may end the transform by throwing. */
export type OnChange = (plugin: string, id: string, before: string, after: string) => void

type Handler = (this: unknown, code: string, id: string, ...rest: unknown[]) => unknown

/** The current listener for each wrapped plugin. A provider that is made again replaces the last one's. */
const listeners = new WeakMap<Vite.Plugin, OnChange>()

export function watchChanges(plugin: Vite.Plugin, onChange: OnChange): void {
  const isWrapped = listeners.has(plugin)
  listeners.set(plugin, onChange)
  if (isWrapped) return
  const hook = plugin.transform as Handler | { handler: Handler }
  const handler = typeof hook === 'function' ? hook : hook.handler
  const watched: Handler = async function (code, id, ...rest) {
    const result = (await handler.call(this, code, id, ...rest)) as string | { code?: string } | null | undefined
    const after = String((typeof result === 'string' ? result : result?.code) ?? code)
    if (after !== code) listeners.get(plugin)!(plugin.name, id, code, after)
    return result
  }
  plugin.transform = (typeof hook === 'function' ? watched : { ...hook, handler: watched }) as Vite.Plugin['transform']
}
