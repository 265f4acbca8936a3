import { basename, dirname } from 'node:path'
import type { Vitest } from 'vitest/node'
import { digest, realPath, relativePath } from '../support/files'
import { isSecret, OF_SHELL_OR_CI } from '../support/variables'

/** Vitest, npx and this package set these for their own use. */
const OF_TOOLS = /^(VITEST|NODE_COMPILE_CACHE|NODE_CHANNEL|(NO_|FORCE_)?COLOR$|DEBUG$|EDITOR$|NODE$)/

/** Tells apart the suites of the repository at `top`, by their root, the name of their config, and their projects. */
export function suiteKeyOf({ config, vite }: Vitest, top: string, projects: string[] = []): string {
  const { configFile } = vite.config
  const nameOf = (path: string): string => relativePath(top, realPath(path))
  const configName = configFile ? [nameOf(dirname(configFile)), basename(configFile).replace(/\.\w+$/, '')] : []
  return digest(nameOf(config.root), ...configName, ...projects).slice(0, 8)
}

/** Two Vitests with the same value run a test file alike. Of a secret, only its presence counts. */
export function setUpOf({ vite: { config } }: Vitest): string {
  const variables = Object.entries(process.env).flatMap(([name, value]) =>
    OF_SHELL_OR_CI.test(name) || OF_TOOLS.test(name) ? [] : `${name}=${isSecret(name, value) || value}`,
  )
  return digest(config.configFile ?? '', config.mode, ...variables.sort())
}
