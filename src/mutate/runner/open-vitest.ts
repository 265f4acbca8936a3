import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Reporter, TestProject, Vitest } from 'vitest/node'
import { UserError } from '../../platform/support/errors'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { addToCacheKeys } from '../../platform/vitest/module-cache'
import { assertModulesAreTransformed, enterTestMode } from '../../platform/vitest/provider-state'
import { vitestNode } from '../../platform/vitest/running-vitest'
import { traitsOf } from '../../platform/vitest/version'

/** Starts Vitest with the project's own config, changed only where that could write files or blur an outcome. */
export async function openVitest(
  { config, projects }: { config?: string; projects?: string[] },
  reporter: Reporter,
): Promise<Vitest> {
  if (config !== undefined && !existsSync(resolve(config))) throw new UserError(`--config ${config} does not exist.`)
  enterTestMode()
  const vitest = await vitestNode.createVitest('test', {
    ...(config !== undefined && { config }),
    ...(projects && { project: projects }),
    watch: false,
    ui: false,
    api: false,
    cache: false,
    update: false,
    bail: 0,
    coverage: { enabled: false },
    reporters: [reporter],
  })
  traitsOf(vitest.version)
  assertModulesAreTransformed(vitest)
  // Vitest's module cache would keep the switches, or serve modules without them.
  addToCacheKeys(vitest, () => false)
  for (const { config } of [vitest, ...vitest.projects]) {
    config.snapshotOptions.updateSnapshot = 'none'
    config.bail = 0
    isolate(config)
  }
  vitest.projects.forEach(addSetupFile)
  return vitest
}

/** Without isolation, what one test file's mutant leaves in a module would be seen by the next file. */
function isolate(config: Vitest['config']): void {
  config.isolate = true
  // Vitest 3 has the option for each pool too.
  for (const pool of Object.values((config as { poolOptions?: Record<string, object> }).poolOptions ?? {}))
    Object.assign(pool, { isolate: true })
}

function addSetupFile({ config }: TestProject): void {
  config.setupFiles = [`${OWN_DIRECTORY}node/mutate-setup.mjs`, ...config.setupFiles]
  config.sequence.setupFiles = 'list'
}
