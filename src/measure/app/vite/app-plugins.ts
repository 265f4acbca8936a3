// The Vite plugins behind `appCoverage`. This is loaded only when coverage is turned on.
import { resolve } from 'node:path'
import colors from 'tinyrainbow'
import type { Vite } from 'vitest/node'
import { isInside } from '../../../platform/support/files'
import { DEFAULT_DIRECTORY, type AppCoverageOptions } from '../options'
import { readAppOptions, settingsOf } from '../settings'
import { AppInstrumenter } from './instrumenter'
import { RUNTIME_ID, runtimeModule } from './link-runtime'

const NAME = 'vitest-istanbul:app'
const RESOLVED_RUNTIME_ID = `\0${RUNTIME_ID}`

const isVitest = ({ plugins }: Vite.ResolvedConfig): boolean => plugins.some(({ name }) => /^vitest(:|$)/.test(name))

export function appPlugins(options: AppCoverageOptions): Vite.Plugin[] {
  const given = readAppOptions(options)
  /** It stays undefined under Vitest, where the provider does the counting. */
  let instrumenter: AppInstrumenter | undefined
  let wantsSourceMaps = true

  /** Vite builds each Web Worker by itself, with a list of plugins of its own. */
  const counting = (): Vite.Plugin[] => [
    {
      name: `${NAME}:early`,
      enforce: 'pre',
      resolveId: {
        filter: { id: new RegExp(`^${RUNTIME_ID}$`) },
        handler: id => (id === RUNTIME_ID ? RESOLVED_RUNTIME_ID : undefined),
      },
      load: {
        filter: { id: new RegExp(`${RUNTIME_ID}$`) },
        handler: (id, { ssr } = {} as never) =>
          id === RESOLVED_RUNTIME_ID ? runtimeModule(ssr ? instrumenter?.server : undefined) : undefined,
      },
      transform: {
        order: 'pre',
        handler: (code, id, { ssr } = {} as never) =>
          instrumenter?.early(code, id, !!ssr) as Vite.Rollup.TransformResult,
      },
    },
    {
      name: `${NAME}:late`,
      enforce: 'post',
      transform(code, id, { ssr } = {} as never) {
        return instrumenter?.late(code, id, !!ssr, this) as Vite.Rollup.TransformResult
      },
      outputOptions: output => (wantsSourceMaps ? undefined : { ...output, sourcemap: false }),
    },
  ]

  const main: Vite.Plugin = {
    name: NAME,
    enforce: 'post',
    config({ root = '.', build, server }, { command }) {
      const directory = resolve(root, given.dir ?? DEFAULT_DIRECTORY)
      const ignored = [(path: string) => isInside(directory, path)]
      if (command === 'serve') return server?.watch === null ? undefined : { server: { watch: { ignored } } }
      // Without this, compilers give no source maps in a build. The maps of the bundle are then not written.
      wantsSourceMaps = Boolean(build?.sourcemap)
      return { build: { sourcemap: build?.sourcemap || 'hidden' }, worker: { plugins: counting } }
    },
    configResolved(config) {
      const settings = settingsOf(given, config)
      const isAlwaysOn = config.command === 'serve' || given.enabled === true
      const server = { directory: resolve(config.root, settings.dir), isAlwaysOn }
      if (settings.enabled && !isVitest(config)) instrumenter = new AppInstrumenter(config, settings, server)
    },
    configureServer({ config: { logger } }) {
      if (instrumenter) logger.info(colors.yellow('vitest-istanbul: this server adds coverage counters to the app.'))
    },
    closeBundle() {
      const { command, logger } = this.environment.config
      if (!instrumenter || command !== 'build') return
      const message = instrumenter.hasCounted
        ? 'THIS BUILD HAS COVERAGE COUNTERS AND THE PATHS OF ITS SOURCES. DO NOT DEPLOY IT.'
        : 'coverage is on, but no file of this build was counted. Check the include and exclude of appCoverage().'
      logger.warn(colors.bold(colors.yellow(`\nvitest-istanbul: ${message}\n`)))
    },
  }
  return [main, ...counting()]
}
