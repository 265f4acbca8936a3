import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { TestProject } from 'vitest/node'
import { slash, withoutQuery } from '../../platform/support/files'
import { isScriptFile } from '../../syntax/parsing/original'

type HasGraph = { moduleGraph: { fileToModulesMap: Map<string, unknown> } }

/** Sorts the ids in a trace's `loaded` by whether they have a file. Built-in and `known` ones are left out. */
export function modulesAmong(
  loaded: Iterable<string>,
  known?: Set<string>,
): { withFile: string[]; withoutFile: string[] } {
  const [withFile, withoutFile] = [new Set<string>(), new Set<string>()]
  for (const given of loaded) {
    const plain = given.replace(/^mock:/, '').replace(/[?&]_vitest_original\b/, '')
    const id = plain.startsWith('file:') ? slash(fileURLToPath(plain)) : plain
    if (known?.has(id) || isBuiltin(id)) continue
    if (isAbsolute(id) && existsSync(withoutQuery(id))) withFile.add(id)
    else withoutFile.add(id)
  }
  return { withFile: [...withFile].sort(), withoutFile: [...withoutFile].sort() }
}

/** Whether Vitest left a script to Node. Node then loads that script's imports without Vitest seeing them. */
export function isLoadedByNode({ vite }: TestProject, id: string): boolean {
  // Vite 5 has no environments.
  const graphs = vite.environments ? Object.values(vite.environments).map(({ moduleGraph }) => moduleGraph) : []
  const file = withoutQuery(id)
  const wasCompiled = graphs.some(graph => [...(graph.getModulesByFile(file) ?? [])].some(node => node.transformResult))
  return isScriptFile(file) && !wasCompiled
}

/** The files that Vite has compiled or found as imports, and those that plugins have asked it to watch. */
export function filesInGraphs({ vite, browser }: TestProject): string[] {
  return [vite, browser?.vite ?? []]
    .flat()
    .flatMap(server => Object.values<HasGraph>(server.environments ?? { server }))
    .flatMap(({ moduleGraph }) => [...moduleGraph.fileToModulesMap.keys()])
}
