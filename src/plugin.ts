import { fileURLToPath } from 'node:url'
import type {} from 'vitest/config'
// From this entry, because the types of `coverage.istanbul` apply only once a program has loaded it.
import type { Vite } from 'vitest/node'
import { pendingCoverageConfig, type ProviderChoice } from './host/plugin-config'

export type { IstanbulOptions } from './provider/config-types'

/** Makes `coverage.provider: 'istanbul'` load this package. Any other explicit provider is left alone. */
export function istanbul(): Vite.Plugin {
  return {
    name: 'vitest-istanbul',
    config: config => (config.test?.coverage?.provider ? undefined : { test: { coverage: { provider: 'istanbul' } } }),
    // `configureVitest` is called for projects only, and a root config that lists `projects` is not one.
    configureServer: { order: 'pre', handler: server => takeOver(pendingCoverageConfig(server.config)) },
    configureVitest: ({ vitest }) => takeOver(vitest.config.coverage),
  }
}

function takeOver(coverage: ProviderChoice | undefined): void {
  if (coverage?.provider !== 'istanbul') return
  coverage.provider = 'custom'
  coverage.customProviderModule = fileURLToPath(new URL('./index.mjs', import.meta.url)).replaceAll('\\', '/')
}
