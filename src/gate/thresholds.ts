import type { CoverageMap } from 'istanbul-lib-coverage'
import type { Base } from '../host/base-provider'
import { UserError } from '../support/errors'
import type { Parser } from '../syntax/parser'
import { saveConfig } from './config-file'

interface ConfigModule {
  generate: () => { code: string }
}

export type ThresholdProvider = Base & { parseConfigModule: (path: string) => Promise<ConfigModule> }

/** Vitest's own threshold check and `autoUpdate`, with a safer write. */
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

/** What Vitest's own check will object to. Nothing is printed, and the exit code stays. */
export function thresholdFailures(provider: Base, coverageMap: CoverageMap): string[] {
  if (!provider.options.thresholds) return []
  const { logger } = provider.ctx
  const [print, exitCode] = [logger.error, process.exitCode]
  const failures: string[] = []
  logger.error = (message: string) => void failures.push(message.replace(/^ERROR: /, ''))
  try {
    provider.checkThresholds(provider.resolveThresholds(coverageMap))
  } finally {
    logger.error = print
    process.exitCode = exitCode
  }
  return failures
}
