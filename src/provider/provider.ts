import { readFile } from 'node:fs/promises'
import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { Vitest } from 'vitest/node'
import { version } from '../../package.json'
import type { Variant } from '../compile/variant'
import { BaseCoverageProvider, initializeBase } from '../host/base-provider'
import { allowServingWorkerEntry } from '../host/browser-access'
import { keepCompileCache } from '../host/compile-cache'
import { createTestExclude, type TestExclude } from '../host/file-patterns'
import { guardModuleCache, invalidateModules } from '../host/module-cache'
import { mergedTestFiles, missingTestFiles, testFilter } from '../host/partial-run'
import { lacksField } from '../host/private-fields'
import { writesBlob } from '../host/project-config'
import { assertModulesAreTransformed, isActiveProvider, loadsOwnEntry, provideToWorkers } from '../host/provider-state'
import { environmentOf, testFilesOf, type SuiteRun } from '../host/suite-run'
import { hasPassedTest } from '../host/test-results'
import { describeHost } from '../host/version'
import type { Incremental } from '../incremental/feature'
import { TRACE_KEY, type Trace } from '../incremental/in-worker'
import { toCoverageMap, type Outcome } from '../model/file-result'
import { PER_TEST_KEY } from '../per-test/in-worker'
import { assertReportersExist, type ReporterEntry } from '../report/reporter-names'
import { RAW_HITS_KEY, STORE_KEY, type WorkerHits } from '../runtime/store'
import { fromCoverageMap } from '../shards/annotated-data'
import { interceptTransforms, type Interceptor } from '../source-only/first-transform'
import type { Subprocesses } from '../subprocesses/feature'
import { quietly, UserError } from '../support/errors'
import { digest, withoutBom } from '../support/files'
import { timed } from '../support/timing'
import type { Instrumenter } from '../transform/foreign-instrumenter'
import type { TransformContext } from '../transform/hook-input'
import type { Transformed } from '../transform/module-transformer'
import { asInstrumenter } from '../transform/own-instrumenter'
import type { EndBaseline } from './baseline-step'
import { conclude } from './conclude'
import { countedWith } from './counted-with'
import { assertOptionsInPlace, resolveOptions } from './options'
import { createPipeline, type Pipeline } from './pipeline'
import { prepareRun } from './prepare'
import { readWrittenOptions, withObjectFlags } from './written-options'

export class IstanbulCoverageProvider extends BaseCoverageProvider {
  name = 'istanbul' as const
  version = version
  instrumenter!: Instrumenter

  #pipeline!: Pipeline
  #subprocesses: Subprocesses | undefined
  #incremental: Incremental | undefined
  #endBaseline: EndBaseline | undefined
  #afterReporters: (() => void) | undefined
  #started: Promise<unknown> | undefined
  #testExclude: TestExclude | undefined
  #intercept: ((environment: object | undefined) => void) | undefined
  /** Vitest hands a coverage map back without the rest of the outcome, which is kept here. */
  readonly #outcomes = new WeakMap<CoverageMap, Outcome>()

  get testExclude(): TestExclude {
    return (this.#testExclude ??= createTestExclude(this))
  }

  set testExclude(value: TestExclude) {
    this.#testExclude = value
  }

  initialize(ctx: Vitest): void {
    const host = describeHost(ctx.version)
    assertModulesAreTransformed(ctx)
    initializeBase(this, ctx, host)
    const { istanbul, instrumenter, ignoreClassMethods, reporter } = this.options
    assertOptionsInPlace(this.options)
    const settings = resolveOptions(withObjectFlags(istanbul, ctx, host))
    if (settings.shortCircuits && instrumenter)
      throw new UserError(
        "coverage.istanbul.shortCircuits needs this package's instrumenter. Remove coverage.instrumenter.",
      )
    assertReportersExist(reporter as ReporterEntry[], ctx.config.root)

    this.#pipeline = createPipeline(this, host, settings, () =>
      this.instrumenter === builtIn ? undefined : this.instrumenter,
    )
    const builtIn = asInstrumenter(this.#pipeline.transformer)
    this.instrumenter =
      instrumenter?.({
        coverageVariable: STORE_KEY,
        coverageGlobalScope: 'globalThis',
        coverageGlobalScopeFunc: false,
        ignoreClassMethods,
      }) ?? builtIn

    // Vitest's module cache tells providers apart by name and version alone, so the options that change counters go
    // into the version.
    const { engine, sourceOnly, shortCircuits, v8Hints, incremental } = settings
    const shape = [
      engine === 'oxc',
      sourceOnly,
      shortCircuits,
      v8Hints,
      Boolean(incremental),
      ignoreClassMethods?.join(),
      instrumenter?.toString(),
    ]
    if (shape.some(Boolean)) this.version = `${version}+${digest(JSON.stringify(shape)).slice(0, 12)}`
    guardModuleCache(ctx, host, this.#pipeline.build, id => this.requiresTransform(id))
    if (settings.perTest) provideToWorkers(ctx, PER_TEST_KEY, true)
    if (loadsOwnEntry(ctx) || incremental) provideToWorkers(ctx, RAW_HITS_KEY, true)
    if (loadsOwnEntry(ctx)) keepCompileCache(ctx, host, this.options)
    if (sourceOnly || shortCircuits) this.#intercept = interceptTransforms(ctx, this.#transformFirst)
    this.onEnabled()
  }

  onEnabled(): void {
    invalidateModules(this.ctx, id => this.requiresTransform(id))
  }

  requiresTransform(id: string): boolean {
    return this.#pipeline.transformer.wants(id)
  }

  onFileTransform(code: string, id: string, context: TransformContext): Transformed | undefined {
    allowServingWorkerEntry(context.environment)
    this.#intercept?.(context.environment)
    return this.#pipeline.transformer.transform(code, id, context)
  }

  getModuleCacheData(environment: object, id: string): Variant | undefined {
    return this.#pipeline.transformer.latestVariant(environment, id)
  }

  restoreModuleCacheData(environment: object, _id: string, variant: Variant | undefined): void {
    if (variant?.layout) this.#pipeline.transformer.remember(environment, variant)
  }

  async clean(removeReports = true): Promise<void> {
    const { measurement, settings, countsSubprocesses } = this.#pipeline
    measurement.clear()
    await this.#prepare(removeReports)
    if (countsSubprocesses) {
      const { Subprocesses } = await import('../subprocesses/feature')
      await (this.#subprocesses ??= new Subprocesses(this, this.#pipeline)).begin()
    }
    if (settings.incremental) {
      const { Incremental } = await import('../incremental/feature')
      this.#incremental = new Incremental(this, this.#pipeline, settings.incremental)
    }
  }

  onAfterSuiteRun(run: SuiteRun): void {
    const origin = { testFiles: testFilesOf(this.ctx, run), project: run.projectName }
    const { [TRACE_KEY]: trace, ...workerHits } = (run.coverage ?? {}) as WorkerHits & { [TRACE_KEY]?: Trace }
    const fileHits = this.#pipeline.measurement.receive(workerHits, origin)
    this.#incremental?.receive({ fileHits, trace, environment: environmentOf(run) })
  }

  createCoverageMap(): CoverageMap {
    return libCoverage.createCoverageMap({})
  }

  async generateCoverage({ allTestsRun }: { allTestsRun?: boolean } = {}): Promise<CoverageMap> {
    const { ctx } = this
    const { measurement, settings, cache } = this.#pipeline
    this.#subprocesses?.end()
    const incremental = this.#incremental
    this.#incremental = undefined
    incremental?.addReusedHits()
    const outcome = await measurement.finish(allTestsRun || !this.options.cleanOnRerun)
    outcome.reusedTests = incremental?.reusedTests
    await incremental?.end()
    this.#afterReporters = incremental?.restoreVitest
    cache?.trim()
    if (hasPassedTest(ctx, measurement.takeUnrecordedFiles()))
      throw lacksField(ctx, 'private record of the running test in its workers', 'for perTest')

    const isForBlob = writesBlob(ctx)
    const needsFilter = isForBlob || settings.patch || settings.perTest || settings.baseline
    outcome.partial = needsFilter ? testFilter(ctx) : quietly(() => testFilter(ctx))
    // The blob is built before missing test files make the run partial, since those files may be in another shard's
    // blob.
    const blobs = isForBlob ? await import('../shards/blob-notes') : undefined
    const blobData = blobs?.toBlobData({ ...outcome, countedWith: countedWith(this, this.#pipeline) }, ctx.config.root)
    outcome.partial ??= await missingTestFiles(ctx, measurement.testFiles)
    return this.#remember(blobData ? libCoverage.createCoverageMap(blobData) : toCoverageMap(outcome.files), outcome)
  }

  async generateReports(coverageMap: CoverageMap, allTestsRun?: boolean): Promise<void> {
    this.#afterReporters?.()
    await conclude(
      this,
      this.#pipeline,
      fromCoverageMap(coverageMap, this.#outcomes.get(coverageMap)),
      Boolean(allTestsRun),
      this.#endBaseline,
    )
  }

  async mergeReports(blobs: unknown[]): Promise<void> {
    await this.#prepare(false)
    const { mergeBlobs } = await import('../shards/blob-notes')
    const merged = mergeBlobs(blobs, this.ctx.config.root, this.#pipeline.warnings)
    const outcome = await this.#pipeline.measurement.including(merged.outcome, merged.stale)
    outcome.partial ??= await missingTestFiles(this.ctx, mergedTestFiles(this.ctx))
    await this.generateReports(this.#remember(toCoverageMap(outcome.files), outcome), true)
  }

  async onTestFailure(): Promise<void> {
    if (!this.options.reportOnFailure && !this.#pipeline.keepsResults) await this.cleanAfterRun()
  }

  async cleanAfterRun(): Promise<void> {
    this.#pipeline.measurement.clear()
  }

  async parseConfigModule(path: string): Promise<{ generate: () => { code: string } }> {
    const { parseModule } = await import('magicast')
    return parseModule(withoutBom(await readFile(path, 'utf8')))
  }

  /** Puts early counters into a script, unless coverage has been turned off since the provider was made. */
  readonly #transformFirst: Interceptor = (container, ...args) =>
    isActiveProvider(this.ctx, this)
      ? this.#pipeline.transformer.early.transform(container, ...args)
      : container.next(...args)

  async #prepare(removeReports: boolean): Promise<void> {
    const { selection, settings } = this.#pipeline
    // Listing the files finds those behind a symlink, which must be known before a test loads them.
    await (this.#started ??= Promise.all([readWrittenOptions(this.ctx, this.#pipeline), selection.listMatching()]))
    if (settings.baseline) {
      const { beginBaseline } = await import('./baseline-step')
      this.#endBaseline ??= await timed('baseline', () => beginBaseline(this, this.#pipeline, settings.baseline!))
    }
    await prepareRun(this, this.#pipeline, removeReports)
  }

  #remember(coverageMap: CoverageMap, outcome: Outcome): CoverageMap {
    this.#outcomes.set(coverageMap, outcome)
    return coverageMap
  }
}
