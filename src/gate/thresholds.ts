import type { CoverageMap } from 'istanbul-lib-coverage'
import type { BaseProvider } from '../host/base-provider'
import { UserError } from '../support/errors'
import type { Parser } from '../syntax/parser'
import { saveConfig } from './config-file'

interface ConfigModule {
  generate: () => { code: string }
}

export type ThresholdProvider = BaseProvider & { parseConfigModule: (path: string) => Promise<ConfigModule> }

/**
 * Runs Vitest's own threshold check and `autoUpdate`. The config file is written atomically, and only its numbers
 * change.
 */
export async function applyThresholds(
  provider: ThresholdProvider,
  coverageMap: CoverageMap,
  mayUpdate: boolean,
  parse: Parser,
): Promise<void> {
  const thresholds = provider.resolveThresholds(coverageMap)
  provider.checkThresholds(thresholds)
  if (!provider.options.thresholds?.autoUpdate || !mayUpdate) return

  const { configFile } = provider.ctx.vite.config
  if (!configFile)
    throw new UserError(
      'coverage.thresholds.autoUpdate needs a configuration file to update. Move the thresholds into one, ' +
        'or turn it off.',
    )
  const configurationFile = await provider.parseConfigModule(configFile)
  const onUpdate = (): void => saveConfig(configFile, configurationFile.generate().code, parse)
  await provider.updateThresholds({ thresholds, configurationFile, onUpdate })
}

/**
 * Returns the errors that Vitest's own threshold check would print, without printing them or changing the exit code.
 */
export function thresholdFailures(provider: BaseProvider, coverageMap: CoverageMap): string[] {
  if (!provider.options.thresholds) return []
  const failures: string[] = []
  const logger = { error: (message: string) => void failures.push(message.replace(/^ERROR: /, '')) }
  const ctx: unknown = Object.create(provider.ctx, { logger: { value: logger } })
  const quiet = Object.create(provider, { ctx: { value: ctx } }) as BaseProvider
  const { exitCode } = process
  try {
    quiet.checkThresholds(provider.resolveThresholds(coverageMap))
  } finally {
    process.exitCode = exitCode
  }
  return failures
}
