import { readFile } from 'node:fs/promises'
import type { Vitest } from 'vitest/node'
import { isInside } from '../support/files'
import type { Base } from './base-provider'
import { hasOddName } from './odd-names'

/** Sends a file, under an id, through the Vite pipeline of the project that it belongs to. */
export type FileRequest = (file: string, id: string) => Promise<unknown>

export function fileRequester(provider: Base): FileRequest {
  const { ctx } = provider
  let requestFromVite: ((id: string) => Promise<unknown>) | undefined
  return (file, id) => {
    const isInProject = [ctx, ...ctx.projects].some(({ config }) => isInside(config.root, file))
    if (hasOddName(file) || !isInProject) return transformAs(ctx, file, id)
    // Plugins may add projects until the run starts.
    requestFromVite ??= provider.createUncoveredFileTransformer(ctx)
    return requestFromVite(id)
  }
}

/** Runs a file's text through its project's plugins, for files that Vite would not load. */
async function transformAs(ctx: Vitest, file: string, id: string): Promise<unknown> {
  const { vite } = ctx.projects.find(project => isInside(project.config.root, file)) ?? ctx.getRootProject()
  const code = await readFile(file, 'utf8')
  // Vite 5 has no environments.
  const environment = vite.environments?.ssr
  await (environment ?? vite).moduleGraph.ensureEntryFromUrl(id)
  return environment
    ? environment.pluginContainer.transform(code, id)
    : vite.pluginContainer.transform(code, id, { ssr: true })
}
