// Finds the options as the user wrote them. Vitest merges flags into the config, and version 5 gives every project the
// root's coverage options.
import type { TestProject, Vite, Vitest } from 'vitest/node'
import { tryRead } from '../support/files'
import { resolveImport } from '../support/resolve'
import { privateFields } from './private-fields'
import type { VitestTraits } from './version'

interface Written {
  test?: { name?: string | { label: string }; coverage?: { istanbul?: unknown } }
}

const ownOptionsIn = (config: unknown): unknown => (config as Written | undefined)?.test?.coverage?.istanbul

/** `coverage.istanbul` on the command line. */
export function optionsFromFlags(ctx: Vitest, traits: VitestTraits): unknown {
  const [holder, name] = traits.resolvesConfigInPlace ? [ctx.config, 'cliOptions'] : [ctx, '_cliOptions']
  return ownOptionsIn({
    test: privateFields<Record<string, object>>(ctx, holder, [name], 'to add flags to the config')[name],
  })
}

/** `coverage.istanbul` in the root config, before flags. */
export async function optionsFromConfig(ctx: Vitest, traits: VitestTraits): Promise<unknown> {
  if (!traits.resolvesConfigInPlace) return ownOptionsIn(ctx.vite.config)
  const { viteOverrides } = ctx.config as { viteOverrides?: object }
  return ownOptionsIn(viteOverrides) ?? optionsFromFile(ctx, ctx.vite.config)
}

/** Lists the projects whose own config sets `coverage.istanbul`, each as a name and those options. */
export async function optionsOfProjects(ctx: Vitest, traits: VitestTraits): Promise<[string, unknown][]> {
  const found: [string, unknown][] = []
  const nameOf = ({ name, config }: TestProject): string => name || config.root
  const projects = (ctx.projects ?? []).filter(({ vite }) => vite !== ctx.vite)
  if (!traits.resolvesConfigInPlace) {
    for (const project of projects) found.push([nameOf(project), ownOptionsIn(project.vite.config)])
  } else {
    for (const [index, entry] of (ctx.config.projects ?? []).entries()) {
      const { name = String(index) } = (entry as Written).test ?? {}
      found.push([typeof name === 'string' ? name : name.label, ownOptionsIn(entry)])
    }
    for (const project of projects.filter(({ vite }) => vite.config.configFile !== ctx.vite.config.configFile)) {
      found.push([nameOf(project), await optionsFromFile(ctx, project.vite.config)])
    }
  }
  return found.filter(([, options]) => options !== undefined)
}

/** Evaluates a config file again, but only if its text could set the options. */
async function optionsFromFile(ctx: Vitest, config: Vite.ResolvedConfig): Promise<unknown> {
  const { configFile, configFileDependencies, mode, root, inlineConfig } = config
  const mentionsOptions = (file: string): boolean => /\bistanbul\b(?!['"`]\s*[^:\s]|[-/(])/.test(tryRead(file) ?? '')
  if (!configFile || ![configFile, ...configFileDependencies].some(mentionsOptions)) return undefined
  const url = resolveImport('vite', `${ctx.distPath}/`) ?? 'vite'
  const vite = (await import(/* @vite-ignore */ url)) as typeof Vite
  const environment = { command: 'serve', mode } as const
  const loaded = await vite.loadConfigFromFile(
    environment,
    configFile,
    root,
    'silent',
    undefined,
    inlineConfig.configLoader,
  )
  return ownOptionsIn(loaded?.config)
}
