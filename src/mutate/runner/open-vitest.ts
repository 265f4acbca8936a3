import { existsSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Reporter, TestProject, Vitest } from 'vitest/node'
import { UserError } from '../../platform/support/errors'
import { realPath, slash } from '../../platform/support/files'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { addToCacheKeys } from '../../platform/vitest/module-cache'
import { projectsWithoutVite, enterTestMode } from '../../platform/vitest/provider-state'
import { vitestNode } from '../../platform/vitest/running-vitest'
import { traitsOf } from '../../platform/vitest/version'

/** Starts Vitest with the project's own config, changed only where that could write files or blur an outcome. */
export async function openVitest(
  { exclude, ...flags }: Record<string, unknown>,
  reporter: Reporter,
  scratch: string,
): Promise<Vitest> {
  const { config, root = '', coverage } = flags as { config?: string; root?: string; coverage?: object }
  if (!existsSync(resolve(root))) throw new UserError(`--root ${root} does not exist.`)
  if (typeof config === 'string' && ![config, resolve(root, config)].some(existsSync))
    throw new UserError(`--config ${config} does not exist.`)
  enterTestMode()
  const vitest = await vitestNode.createVitest('test', {
    ...flags,
    // The flag adds to the config's excludes, which the option of that name would replace.
    ...(exclude !== undefined && { cliExclude: [exclude as string].flat() }),
    watch: false,
    ui: false,
    api: false,
    cache: false,
    update: false,
    bail: 0,
    coverage: { ...coverage, enabled: false },
    reporters: [reporter],
  })
  traitsOf(vitest.version)
  if (projectsWithoutVite(vitest).length)
    throw new UserError('mutate needs Vite to compile the sources. Remove experimental.viteModuleRunner: false.')
  // Vitest's module cache would keep the switches, or serve modules without them.
  addToCacheKeys(vitest, () => false)
  for (const { config } of [vitest, ...vitest.projects]) {
    config.snapshotOptions.updateSnapshot = 'none'
    config.bail = 0
    isolate(config)
  }
  addSetupFile(vitest.projects, scratch)
  return vitest
}

/** Without isolation, what one test file's mutant leaves in a module would be seen by the next file. */
function isolate(config: Vitest['config']): void {
  config.isolate = true
  // Vitest 3 has the option for each pool too.
  for (const pool of Object.values((config as { poolOptions?: Record<string, object> }).poolOptions ?? {}))
    Object.assign(pool, { isolate: true })
}

/** While `work` runs, each project runs all of its test files in one worker, without isolation. */
export async function withKeptWorkers<T>({ projects }: Vitest, work: () => Promise<T>): Promise<T> {
  const before = projects.map(({ config }) => {
    const { isolate, maxWorkers, poolOptions } = config as typeof config & { poolOptions?: Record<string, object> }
    const forks = { ...poolOptions?.forks, isolate: false, singleFork: true }
    const threads = { ...poolOptions?.threads, isolate: false, singleThread: true }
    // Vitest 3 reads the options of each pool, and later versions the others.
    Object.assign(config, { isolate: false, maxWorkers: 1, poolOptions: { ...poolOptions, forks, threads } })
    return { isolate, maxWorkers, poolOptions }
  })
  try {
    return await work()
  } finally {
    projects.forEach(({ config }, index) => Object.assign(config, before[index]))
  }
}

/** Node would evaluate a file of this package once for each worker, so a file that Vite compiles calls it. */
function addSetupFile(projects: TestProject[], scratch: string): void {
  const file = slash(join(realPath(scratch), 'set-up.js'))
  writeFileSync(file, `import { setUp } from ${JSON.stringify(`${OWN_DIRECTORY}node/mutate-setup.mjs`)}\nsetUp()\n`)
  for (const { config, vite } of projects) {
    config.setupFiles = [file, ...config.setupFiles]
    config.sequence.setupFiles = 'list'
    vite.config.server.fs.allow.push(file, OWN_DIRECTORY)
  }
}
