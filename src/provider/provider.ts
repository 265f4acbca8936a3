import { readFile } from 'node:fs/promises'
import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { Vitest } from 'vitest/node'
import { version } from '../../package.json'
import type { Variant } from '../compile/module/variant'
import { interceptTransforms, type Interceptor } from '../compile/source-only/first-transform'
import type { Incremental } from '../measure/incremental/feature'
import { PER_TEST_KEY } from '../measure/per-test/in-worker'
import type { RunWatch } from '../measure/records/origin'
import { fromCoverageMap } from '../measure/shards/annotated-data'
import type { Subprocesses } from '../measure/subprocesses/feature'
import { TRACE_KEY, type Trace } from '../measure/trace/in-worker'
import type { Instrumenter } from '../measure/transform/foreign-instrumenter'
import type { TransformContext } from '../measure/transform/hook-input'
import type { Transformed } from '../measure/transform/module-transformer'
import { asInstrumenter } from '../measure/transform/own-instrumenter'
import { assertReportersExist, type ReporterEntry } from '../output/reports/reporter-names'
import { RAW_HITS_KEY, STORE_KEY, type WorkerHits } from '../platform/runtime/store'
import { UserError } from '../platform/support/errors'
import { digest, withoutBom } from '../platform/support/files'
import { timed } from '../platform/support/timing'
import { BaseCoverageProvider, initializeBase } from '../platform/vitest/base-provider'
import { allowServingWorkerEntry } from '../platform/vitest/browser-access'
import { createTestExclude, type TestExclude } from '../platform/vitest/file-patterns'
import { guardModuleCache, invalidateModules } from '../platform/vitest/module-cache'
import { mergedTestFiles } from '../platform/vitest/partial-run'
import { lacksField } from '../platform/vitest/private-fields'
import { writesBlob } from '../platform/vitest/project-config'
import {
  isActiveProvider,
  loadsOwnEntry,
  projectsWithoutVite,
  provideToWorkers,
} from '../platform/vitest/provider-state'
import { environmentOf, testFilesOf, type SuiteRun } from '../platform/vitest/suite-run'
import { hasPassedTest, testsEndOf } from '../platform/vitest/test-results'
import { traitsOf } from '../platform/vitest/version'
import { toCoverageMap } from '../record/model/file-result'
import { bareRun, whyPartial, type Run } from '../record/model/run'
import { Conclusion } from './conclude'
import { describeRun } from './describe-run'
import type { EndBaseline } from './gather'
import { assertOptionsInPlace, resolveOptions } from './options'
import { createPipeline, type Pipeline } from './pipeline'
import { forgetVerdict, prepareRun } from './prepare'
import { readWrittenOptions, withObjectFlags } from './written-options'

export class IstanbulCoverageProvider extends BaseCoverageProvider {
  name = 'istanbul' as const
  version = version
  instrumenter!: Instrumenter

  #pipeline!: Pipeline
  #subprocesses: Subprocesses | undefined
  #incremental: Incremental | undefined
  #watch: RunWatch | undefined
  #endBaseline: EndBaseline | undefined
  #afterReporters: (() => void) | undefined
  #started: Promise<unknown> | undefined
  #testExclude: TestExclude | undefined
  #intercept: ((environment: object | undefined) => void) | undefined
  /** Vitest hands a coverage map back without the rest of its run, which is kept here. */
  readonly #runs = new WeakMap<CoverageMap, Run>()
  /** When tests fail, Vitest does not hand the map back at all. */
  #unreported: Run | undefined
  #hadExitCode = false

  get testExclude(): TestExclude {
    return (this.#testExclude ??= createTestExclude(this))
  }

  set testExclude(value: TestExclude) {
    this.#testExclude = value
  }

  initialize(ctx: Vitest): void {
    try {
      this.#setUp(ctx)
    } catch (error) {
      forgetVerdict(ctx)
      throw error
    }
  }

  #setUp(ctx: Vitest): void {
    const traits = traitsOf(ctx.version)
    initializeBase(this, ctx, traits)
    // Under `--merge-reports`, Vitest has judged the tests before it makes a provider.
    this.#hadExitCode = Boolean(process.exitCode) && !ctx.config.mergeReports
    const { istanbul, instrumenter, ignoreClassMethods, reporter } = this.options
    assertOptionsInPlace(this.options)
    const settings = resolveOptions(withObjectFlags(istanbul, ctx, traits))
    if (settings.shortCircuits && instrumenter)
      throw new UserError(
        "coverage.istanbul.shortCircuits needs this package's instrumenter. Remove coverage.instrumenter.",
      )
    if (instrumenter && projectsWithoutVite(ctx).length)
      throw new UserError('coverage.instrumenter needs Vite to compile modules. Remove experimental.viteModuleRunner.')
    assertReportersExist(reporter as ReporterEntry[], ctx.config.root)

    this.#pipeline = createPipeline(this, traits, settings, () =>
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
    const { engine, sourceOnly, shortCircuits, v8Hints, incremental, perTest } = settings
    const shape = [
      engine === 'oxc',
      !sourceOnly,
      shortCircuits,
      v8Hints,
      Boolean(incremental),
      perTest,
      this.#pipeline.compiler.options.newStore,
      ignoreClassMethods?.join(),
      instrumenter?.toString(),
    ]
    if (shape.some(Boolean)) this.version = `${version}+${digest(JSON.stringify(shape)).slice(0, 12)}`
    guardModuleCache(ctx, traits, this.#pipeline.build, id => this.requiresTransform(id))
    if (perTest) provideToWorkers(ctx, PER_TEST_KEY, true)
    if (loadsOwnEntry(ctx) || incremental) provideToWorkers(ctx, RAW_HITS_KEY, true)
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
    await this.#prepare({ removeReports })
    if (this.#pipeline.isRecorded) this.#watch = await (await import('../measure/records/origin')).watchRun(this.ctx)
    if (countsSubprocesses || projectsWithoutVite(this.ctx).length) {
      const { Subprocesses } = await import('../measure/subprocesses/feature')
      await (this.#subprocesses ??= new Subprocesses(this, this.#pipeline)).begin()
    }
    if (settings.incremental) {
      const { Incremental } = await import('../measure/incremental/feature')
      this.#incremental = new Incremental(this, this.#pipeline, settings.incremental)
    }
  }

  onAfterSuiteRun(run: SuiteRun): void {
    const origin = { testFiles: testFilesOf(this.ctx, run), project: run.projectName }
    const { [TRACE_KEY]: trace, ...workerHits } = (run.coverage ?? {}) as WorkerHits & { [TRACE_KEY]?: Trace }
    const fileHits = this.#pipeline.measurement.receive(workerHits, origin)
    if (trace) this.#watch?.tracer.receive(trace)
    this.#incremental?.receive({ fileHits, trace, environment: environmentOf(run) })
  }

  createCoverageMap(): CoverageMap {
    return libCoverage.createCoverageMap({})
  }

  async generateCoverage({ allTestsRun }: { allTestsRun?: boolean } = {}): Promise<CoverageMap> {
    const { ctx } = this
    const { measurement, cache } = this.#pipeline
    this.#subprocesses?.end()
    const incremental = this.#incremental
    this.#incremental = undefined
    incremental?.addReusedHits()
    const results = await measurement.finish(allTestsRun || !this.options.cleanOnRerun)
    const reused = incremental?.reusedTests
    if (this.#watch) incremental?.reusedPaths.forEach(paths => this.#watch!.tracer.receive(paths))
    await incremental?.end()
    this.#afterReporters = incremental?.restoreVitest
    cache?.trim()
    if (hasPassedTest(ctx, measurement.takeUnrecordedFiles()))
      throw lacksField(ctx, 'private record of the running test in its workers', 'for perTest')

    const run = await describeRun(this, this.#pipeline, results, { keys: measurement.testFiles, reused })
    const blobData = writesBlob(ctx) && (await import('../measure/shards/blob-notes')).toBlobData(run)
    this.#unreported = run
    return this.#remember(blobData ? libCoverage.createCoverageMap(blobData) : toCoverageMap(run.files), run)
  }

  async generateReports(coverageMap: CoverageMap, allTestsRun?: boolean): Promise<void> {
    const known = this.#runs.get(coverageMap) ?? bareRun(this.ctx.config.root)
    await this.#conclude(fromCoverageMap(coverageMap, known), (conclusion, run) =>
      conclusion.ofRun(run, Boolean(allTestsRun), this.#endBaseline),
    )
  }

  async mergeReports(blobs: unknown[]): Promise<void> {
    const { ctx } = this
    await this.#prepare({})
    const { mergeBlobs } = await import('../measure/shards/merge-blobs')
    const { root, mergeReports = '' } = ctx.config
    const { filter, countedWith, ...results } = mergeBlobs(blobs, mergeReports, root, this.#pipeline.warnings)
    const here = await describeRun(this, this.#pipeline, results, { keys: mergedTestFiles(ctx) })
    const run = { ...here, filter, countedWith: countedWith ?? here.countedWith }
    await this.generateReports(this.#remember(toCoverageMap(run.files), run), true)
  }

  /** The `check` command. */
  async judgeRecords(patterns: string[]): Promise<void> {
    const records = new (await import('./check-step')).RecordsToCheck(patterns, this, this.#pipeline)
    await this.#prepare({ isCheck: true }, records.dataPaths)
    const checked = await records.gather()
    const conclusion = new Conclusion(this, this.#pipeline, true)
    if ('errors' in checked) return conclusion.ofUnusableRecords(checked.errors)
    const { run, packages } = checked
    if (run.testsEnd.failedFiles.length && !this.options.reportOnFailure) return conclusion.ofFailedTests(run)
    const { baseline } = await conclusion.ofRun(run, !whyPartial(run), this.#endBaseline, packages)
    if (baseline?.storedAs) records.keepFor(baseline.storedAs)
  }

  async onTestFailure(): Promise<void> {
    if (this.options.reportOnFailure) return
    if (this.#unreported) await this.#conclude(this.#unreported, (conclusion, run) => conclusion.ofFailedTests(run))
    if (!this.#pipeline.keepsResults) await this.cleanAfterRun()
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

  async #prepare(how: Parameters<typeof prepareRun>[2], inputs: string[] = []): Promise<void> {
    const { selection, settings } = this.#pipeline
    forgetVerdict(this.ctx)
    // Listing the files finds those behind a symlink, which must be known before a test loads them.
    await (this.#started ??= Promise.all([readWrittenOptions(this.ctx, this.#pipeline), selection.listMatching()]))
    if (settings.baseline) {
      const { beginBaseline } = await import('./baseline-step')
      this.#endBaseline ??= await timed('baseline', () =>
        beginBaseline(this, this.#pipeline, settings.baseline!, inputs),
      )
    }
    await prepareRun(this, this.#pipeline, how)
  }

  async #conclude(run: Run, end: (conclusion: Conclusion, ended: Run) => Promise<unknown>): Promise<void> {
    this.#afterReporters?.()
    this.#unreported = undefined
    try {
      await end(new Conclusion(this, this.#pipeline, false, this.#watch), {
        ...run,
        testsEnd: testsEndOf(this.ctx, this.#hadExitCode),
      })
    } finally {
      this.#hadExitCode = Boolean(process.exitCode)
    }
  }

  #remember(coverageMap: CoverageMap, run: Run): CoverageMap {
    this.#runs.set(coverageMap, run)
    return coverageMap
  }
}
