import { fileURLToPath } from 'node:url'
import type {} from 'vitest/config'
// `Vite` is imported from this entry on purpose: the types of `coverage.istanbul` apply only once a program has loaded
// `vitest/node`.
import type { Vite } from 'vitest/node'
import { assertBlobsAreReadable } from './measure/shards/blob-files'
import { UserError } from './platform/support/errors'
import { blobsToMerge, isRootConfig, pendingCoverageConfig } from './platform/vitest/plugin-config'
import { takeOver, warnIfIdle } from './provider/take-over'

export type { IstanbulOptions } from './provider/config-types'

const NAME = 'vitest-istanbul'

/** Makes `coverage.provider: 'istanbul'` load this package. Any other explicit provider is left alone. */
export function istanbul(): Vite.Plugin
export function istanbul(options?: unknown): Vite.Plugin {
  if (Object.keys(options ?? {}).length) {
    throw new UserError(
      "istanbul() takes no options. Put this package's under test.coverage.istanbul, and Vitest's under test.coverage.",
    )
  }
  const providerModule = fileURLToPath(new URL('./index.mjs', import.meta.url)).replaceAll('\\', '/')
  let wantsThisProvider = false
  return {
    name: NAME,
    config({ test }) {
      wantsThisProvider = (test?.coverage?.provider ?? 'istanbul') === 'istanbul'
      return test?.coverage?.provider ? undefined : { test: { coverage: { provider: 'istanbul' } } }
    },
    // Vitest 5 refuses the name `istanbul` with `viteModuleRunner: false`, before it starts a server.
    configResolved: config => takeOver(pendingCoverageConfig(config), providerModule),
    // `configureVitest` would not be enough: it is called for projects only, and a root config that lists `projects` is
    // not a project.
    configureServer: {
      order: 'pre',
      handler({ config }) {
        const coverage = pendingCoverageConfig(config)
        takeOver(coverage, providerModule)
        const blobs = coverage?.enabled && blobsToMerge(config)
        if (blobs) assertBlobsAreReadable(blobs)
        if (isRootConfig(config) && coverage?.istanbul) warnIfIdle(coverage, providerModule, 'options')
      },
    },
    configureVitest({ vitest }) {
      const { coverage } = vitest.config
      takeOver(coverage, providerModule)
      const isInRoot = vitest.vite.config.plugins.some(({ name }) => name === NAME)
      if (!isInRoot && wantsThisProvider) warnIfIdle(coverage, providerModule, 'plugin')
    },
  }
}
