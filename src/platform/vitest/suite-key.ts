import { basename, dirname } from 'node:path'
import type { Vitest } from 'vitest/node'
import { digest, realPath, relativePath } from '../support/files'

/** Tells apart the suites of the repository at `top`, by their root, the name of their config, and their projects. */
export function suiteKeyOf({ config, vite }: Vitest, top: string, projects: string[] = []): string {
  const { configFile } = vite.config
  const nameOf = (path: string): string => relativePath(top, realPath(path))
  const configName = configFile ? [nameOf(dirname(configFile)), basename(configFile).replace(/\.\w+$/, '')] : []
  return digest(nameOf(config.root), ...configName, ...projects).slice(0, 8)
}

/** Two Vitests with the same value run a test file alike. */
export const setUpOf = ({ vite: { config } }: Vitest): string => JSON.stringify([config.configFile, config.mode])
