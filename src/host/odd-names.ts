// Vite and Vitest read a path as a URL, and cut it at `#` or `?`. No test can import such a file,
// but it still belongs in the report as untested.
import { readFile } from 'node:fs/promises'
import { globSync } from 'tinyglobby'
import type { Vitest } from 'vitest/node'
import { isInside } from '../support/files'
import type { CoverageOptions } from './base-provider'

// Characters from Unicode's private use area stand in while the file goes through Vite.
export const hasOddName = (file: string): boolean => /[#?]/.test(file)
export const standInName = (file: string): string => file.replaceAll('#', '\uE023').replaceAll('?', '\uE03F')
export const trueName = (file: string): string => file.replaceAll('\uE023', '#').replaceAll('\uE03F', '?')

export function globOddNames(root: string, { include, exclude }: CoverageOptions): string[] {
  return include
    ? globSync(include, { cwd: root, ignore: exclude, absolute: true, dot: true }).filter(file =>
        hasOddName(file.slice(root.length)),
      )
    : []
}

/** Runs a file's text through its project's plugins under another id, without asking Vite to load it. */
export async function transformAs(ctx: Vitest, file: string, id: string): Promise<unknown> {
  const { vite } = ctx.projects.find(project => isInside(project.config.root, file)) ?? ctx.getRootProject()
  const code = await readFile(file, 'utf8')
  // Vite 5 has no environments.
  const environment = vite.environments?.ssr
  await (environment ?? vite).moduleGraph.ensureEntryFromUrl(id)
  return environment
    ? environment.pluginContainer.transform(code, id)
    : vite.pluginContainer.transform(code, id, { ssr: true })
}
