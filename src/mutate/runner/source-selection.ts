import type { Vitest } from 'vitest/node'
import { BaseCoverageProvider, initializeBase } from '../../platform/vitest/base-provider'
import { createTestExclude, type SelectingProvider } from '../../platform/vitest/file-patterns'
import { FileSelection } from '../../platform/vitest/file-selection'
import { traitsOf } from '../../platform/vitest/version'

/** Reads the project's coverage options as a provider would, although no coverage is measured. */
export function coverageSettings(vitest: Vitest): { selection: FileSelection; options: SelectingProvider['options'] } {
  const traits = traitsOf(vitest.version)
  const provider = Object.assign(new BaseCoverageProvider(), { name: 'istanbul', version: vitest.version })
  initializeBase(provider, vitest, traits)
  const testExclude = traits.selectsWithTestExclude ? createTestExclude(provider) : undefined!
  const selection = new FileSelection(Object.assign(provider, { testExclude }), traits, true)
  return { selection, options: provider.options }
}
