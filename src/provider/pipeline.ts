import { readFileSync } from 'node:fs'
import { CompileCache } from '../compile/module/cache'
import { Compiler } from '../compile/module/compiler'
import { NEW_STORE } from '../measure/browser-realms/new-store'
import { Measurement } from '../measure/collect/measurement'
import type { Instrumenter } from '../measure/transform/foreign-instrumenter'
import { ModuleTransformer } from '../measure/transform/module-transformer'
import { VariantRegistry } from '../measure/transform/variant-registry'
import type { ReporterEntry } from '../output/reports/reporter-names'
import { cacheDirectory, digest } from '../platform/support/files'
import { Warnings } from '../platform/support/warnings'
import type { CoverageOptions } from '../platform/vitest/base-provider'
import type { SelectingProvider } from '../platform/vitest/file-patterns'
import { FileSelection } from '../platform/vitest/file-selection'
import type { VitestTraits } from '../platform/vitest/version'
import { pipelinesFor } from '../platform/vitest/vite-pipelines'
import type { V8Dialect } from '../syntax/hints/v8-hints'
import type { Options } from './options'

/** The stages that a provider drives. */
export interface Pipeline {
  traits: VitestTraits
  /** Identifies this package's code. */
  build: string
  settings: Options
  warnings: Warnings
  selection: FileSelection
  cache: CompileCache | undefined
  compiler: Compiler
  registry: VariantRegistry
  transformer: ModuleTransformer
  measurement: Measurement
  countsSubprocesses: boolean
  /** The reporter `record` is on. */
  isRecorded: boolean
  /** The projects whose own config has a gate, which Vitest does not read. */
  projectsWithGates: Set<string>
  /** Whether a run's results carry over into the next. */
  keepsResults: boolean
}

export function createPipeline(
  provider: SelectingProvider,
  traits: VitestTraits,
  settings: Options,
  foreign: () => Instrumenter | undefined,
): Pipeline {
  const { ctx, options } = provider
  const { root, watch } = ctx.config
  const warnings = new Warnings(settings.silence, text => ctx.logger.warn(text))
  const isRecorded = (options.reporter as ReporterEntry[]).some(([name]) => name === 'record')
  const selection = new FileSelection(provider, traits, isRecorded || settings.patch !== undefined)
  const build = buildDigest()
  const cache = ctx.config.cache === false ? undefined : new CompileCache(cacheDirectory(root), build)
  const { engine, sourceOnly, shortCircuits } = settings
  const v8Hints = settings.v8Hints ? v8DialectOf(traits, options) : undefined
  const compiler = new Compiler(
    {
      root,
      engine,
      sourceOnly,
      shortCircuits,
      v8Hints,
      newStore: ctx.projects?.some(({ config }) => config.browser.enabled) ? NEW_STORE : undefined,
      marksUse: settings.perTest,
      outlines: settings.incremental !== undefined,
      ignoreClassMethods: options.ignoreClassMethods ?? [],
      searchesEarlierLines: traits.searchesEarlierLines,
      reportsMissingFiles: traits.reportsMissingFiles,
    },
    cache,
    warning => warnings.add(warning),
  )
  const registry = new VariantRegistry(watch)
  const transformer = new ModuleTransformer({
    root,
    compiler,
    registry,
    warnings,
    includes: selection.measures,
    canonicalPath: selection.canonicalPath,
    foreign,
  })
  const keepsResults = watch && !options.cleanOnRerun
  const measurement = new Measurement({
    root,
    compiler,
    registry,
    transformer,
    selection,
    warnings,
    keepsResults,
    concurrency: options.processingConcurrency,
    recordsTests: settings.perTest,
    reportsMissingFiles: traits.reportsMissingFiles,
    pipelinesFor: file => pipelinesFor(ctx, traits, file),
  })
  return {
    traits,
    build,
    settings,
    warnings,
    selection,
    cache,
    compiler,
    registry,
    transformer,
    measurement,
    countsSubprocesses: Boolean(settings.subprocesses ?? options.autoAttachSubprocess),
    isRecorded,
    projectsWithGates: new Set(),
    keepsResults,
  }
}

/**
 * Identifies this build of the package. The version would not do, since installs from git share one. Hashing the entry
 * is enough, as it names the other files by their hashes.
 */
function buildDigest(): string {
  return digest(readFileSync(new URL('provider.js', import.meta.url), 'utf8'))
}

function v8DialectOf(traits: VitestTraits, { experimentalAstAwareRemapping }: CoverageOptions): V8Dialect {
  if (!traits.hasLineBasedV8Provider) return 'nodes-and-counts'
  return experimentalAstAwareRemapping ? 'nodes' : 'lines'
}
