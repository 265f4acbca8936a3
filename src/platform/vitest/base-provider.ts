import type { CoverageMap } from 'istanbul-lib-coverage'
import type { ResolvedCoverageOptions, Vitest } from 'vitest/node'
import { privateFields } from './private-fields'
import { importFromVitest, vitestNode } from './running-vitest'
import type { VitestTraits } from './version'

export type CoverageOptions = ResolvedCoverageOptions & {
  /** Vitest 3 only. */
  all?: boolean
  experimentalAstAwareRemapping?: boolean
  /** Vitest 5 only. */
  autoAttachSubprocess?: boolean
  extension?: string | string[]
}

/** Vitest's `BaseCoverageProvider` as this package uses it, with the members that Vitest's types hide. */
export interface BaseProvider {
  ctx: Vitest
  options: CoverageOptions
  _initialize(ctx: Vitest): void
  resolveOptions(): CoverageOptions
  hasTerminalReporter(reporters: CoverageOptions['reporter']): boolean
  resolveThresholds(coverageMap: CoverageMap): unknown
  updateThresholds(update: { thresholds: unknown; configurationFile: unknown; onUpdate: () => void }): Promise<void>
  /** These are absent on Vitest 3. */
  globCache?: Map<string, boolean>
  roots?: string[]
  changedFiles?: string[]
  onTestRunStart?(specifications: unknown[]): Promise<void>
  isIncluded(file: string, root?: string): boolean
  getUntestedFiles(testedFiles: string[]): Promise<string[]>
}

type Exports = { BaseCoverageProvider?: new () => BaseProvider }

// Vitest 3 exports the class from `vitest/coverage`, an entry that Vitest 5 no longer has.
export const BaseCoverageProvider =
  (vitestNode as unknown as Exports).BaseCoverageProvider ??
  ((await importFromVitest('vitest/coverage')) as Required<Exports>).BaseCoverageProvider

/** Runs the base class's set-up, and undoes two things that are right only for Vitest's own providers. */
export function initializeBase(provider: BaseProvider & { version: string }, ctx: Vitest, traits: VitestTraits): void {
  const { version } = provider
  privateFields<BaseProvider>(ctx, provider, ['_initialize', 'resolveOptions', 'hasTerminalReporter'], 'to start')
  if (!traits.selectsWithTestExclude)
    privateFields<BaseProvider>(
      ctx,
      provider,
      ['roots', 'globCache', 'isIncluded', 'getUntestedFiles'],
      'to select files',
    )
  // The base class warns of mixed versions unless the provider's version equals Vitest's.
  provider.version = ctx.version
  provider._initialize(ctx)
  provider.version = version

  // The base class sets the provider's name to `istanbul`, which would make workers load upstream's runtime.
  const { provider: name, customProviderModule } = ctx.config.coverage
  if (name !== 'custom') return
  provider.options.provider = name
  // On Vitest 3 and 4 each project has a copy of the options, made before the plugin could change them.
  for (const project of ctx.projects ?? [])
    Object.assign(project.config.coverage, { provider: name, customProviderModule })
}
