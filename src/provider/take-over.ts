// Makes Vitest load this package as its provider. The plugin loads this file with every config, CommonJS ones too, so
// it imports no other package.
import type { WarningId } from '../platform/support/warnings'
import type { ProviderChoice } from '../platform/vitest/plugin-config'

const WARNING: WarningId = 'options-have-no-effect'
/**
 * Marks the resolved options once the warning is printed. Each config loads its own copy of the plugin, and they share
 * only those options.
 */
const WARNED = Symbol.for('vitest-istanbul.warned')

export function takeOver(coverage: ProviderChoice | undefined, providerModule: string): void {
  if (coverage?.provider !== 'istanbul') return
  coverage.provider = 'custom'
  coverage.customProviderModule = providerModule
}

/**
 * Warns when `coverage.istanbul` is set and another provider runs. Only the plugin can say so, since nothing else of
 * this package is loaded then.
 */
export function warnIfIdle(coverage: ProviderChoice, providerModule: string, idle: 'options' | 'plugin'): void {
  const { enabled, provider = 'v8', customProviderModule = '', istanbul } = coverage
  const isOwnModule =
    customProviderModule === providerModule ||
    /(^|node_modules\/)(vitest|@vitest\/coverage)-istanbul(\/|$)/.test(customProviderModule)
  if (!enabled || (provider === 'custom' && isOwnModule) || WARNED in coverage) return
  if ([istanbul?.silence].flat().includes(WARNING)) return

  Object.defineProperty(coverage, WARNED, { value: true })
  const remedy =
    idle === 'plugin'
      ? "The istanbul() plugin stands only in a project's config: move it, and the options, to the root config."
      : "Set coverage.provider to 'istanbul'."
  console.warn(
    `vitest-istanbul warning [${WARNING}] The ${provider} provider runs, so coverage.istanbul has no effect and no ` +
      `gate in it is checked. ${remedy}`,
  )
}
