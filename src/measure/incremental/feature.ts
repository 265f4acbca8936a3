// `incremental`, as Vitest's main process sees it. It is loaded only when that option is on.
import { readdirSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import type { TestSpecification } from 'vitest/node'
import type { Compiler } from '../../compile/module/compiler'
import { messageOf, quietly } from '../../platform/support/errors'
import { realPath, relativePath, slash } from '../../platform/support/files'
import { timed } from '../../platform/support/timing'
import type { Warnings } from '../../platform/support/warnings'
import type { BaseProvider } from '../../platform/vitest/base-provider'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { assertSurvivesCleaning } from '../../platform/vitest/kept-folder'
import { addToCacheKeys } from '../../platform/vitest/module-cache'
import {
  asksForSomeTests,
  listTestFiles,
  selectedProjects,
  testFileKey,
  whyFilesAreMissing,
} from '../../platform/vitest/partial-run'
import { isOutputOf } from '../../platform/vitest/project-config'
import type { TestFileStates } from '../../platform/vitest/test-results'
import type { Measurement } from '../collect/measurement'
import { BUILT_IN_ENVIRONMENT, type Observed, type UsedPaths } from '../trace/in-worker'
import { traceGlobalSetup, traceWorkers } from '../trace/tracing'
import { preloadInWorkers } from '../trace/worker-preload'
import type { ModuleTransformer } from '../transform/module-transformer'
import { EnvironmentVariables } from './environment'
import { IncrementalRun, keyOfSpec } from './incremental-run'
import { narrowNextRun } from './narrow-run'
import type { IncrementalSettings } from './options'
import { DID_NOT_PASS, type TracedHits } from './recorder'
import { isRecordsFile, readRecords, recordsFileOf, writeRecords } from './records'
import { toTestFileHits, toUsedPaths } from './reuse'
import { SealedValues } from './sealed-values'
import { digestSettings } from './settings'
import { incrementalPlan, incrementalText, type IncrementalSummary } from './summary'
import { hasPassedInFull, watchForBadEnd, whyUnattributable } from './test-files'
import { WorkingTree } from './working-tree'

const EARLY_OBSERVER = `${OWN_DIRECTORY}node/early-observer.cjs`

export interface IncrementalParts {
  /** Identifies this package's code. */
  build: string
  settings: { perTest: boolean; baseline?: { dir: string } }
  compiler: Compiler
  transformer: ModuleTransformer
  measurement: Measurement
  warnings: Warnings
  countsSubprocesses: boolean
}

/** Manages one incremental run, from before `globalSetup` until its records are written. */
export class Incremental {
  private readonly path: string
  private readonly tracedHits = new Map<string, TracedHits>()
  private specs: TestSpecification[] = []
  /** Absent when the run can neither reuse records nor write any. `fallback` then says why. */
  private run: IncrementalRun | undefined
  private fallback: string | undefined
  /** Read before `globalSetup`, which may add variables that differ on each run, such as a port. */
  private readonly environment = new EnvironmentVariables()
  private endedBadly = (_: TestSpecification): boolean => false
  private endPreload: (() => void) | undefined
  /** Gives Vitest its own settings back, once its reporters have ended the run. */
  readonly restoreVitest: () => void

  constructor(
    private readonly provider: BaseProvider,
    private readonly parts: IncrementalParts,
    private readonly options: IncrementalSettings,
  ) {
    const { ctx } = provider
    this.path = join(realPath(resolve(ctx.config.root, options.dir)), recordsFileOf(selectedProjects(ctx)))
    assertSurvivesCleaning(this.path, 'incremental', provider.options)
    this.restoreVitest = narrowNextRun(ctx, (specs, setUp) => this.begin([...specs], setUp))
  }

  receive(traced: TracedHits): void {
    const { project, testFiles } = traced.fileHits
    for (const file of testFiles) this.tracedHits.set(testFileKey(project, file), traced)
  }

  /** Adds the recorded hits of the test files that did not run. Call it before the run's hits are added up. */
  addReusedHits(): void {
    for (const [spec, reused] of this.run?.reused ?? []) {
      // If Vitest ran the file although it was left out, its recorded hits must not be added as well.
      if (this.tracedHits.has(keyOfSpec(spec))) this.run!.reused.delete(spec)
      else this.parts.measurement.reuse(toTestFileHits(reused, spec.moduleId))
    }
  }

  get reusedTests(): TestFileStates[] {
    return Array.from(this.run?.reused ?? [], ([{ project, moduleId }, { record }]) => {
      return { project: project.name, file: moduleId, tests: record.tests ?? [] }
    })
  }

  /** What the test files that did not run had used. */
  get reusedPaths(): UsedPaths[] {
    return Array.from(this.run?.reused.values() ?? [], ({ record }) => toUsedPaths(record, this.run!.tree))
  }

  async end(): Promise<void> {
    if (!this.specs.length) return
    this.endPreload?.()
    this.provider.ctx.logger.log(incrementalText(this.summary()))
    try {
      await timed('record', () => this.record())
    } catch (error) {
      const message =
        `${this.path} could not be written (${messageOf(error)}). ` +
        'Fix that, or set coverage.istanbul.incremental.dir.'
      this.parts.warnings.add({ id: 'records-not-saved', message })
    }
  }

  private summary(): IncrementalSummary {
    const { run } = this
    const reasons = Array.from(run?.reasons ?? [], ([{ project, moduleId }, reason]) => {
      const file = relativePath(this.provider.ctx.config.root, moduleId)
      return { file: project.name ? `[${project.name}] ${file}` : file, reason }
    })
    const reused = run?.reused.size ?? 0
    return { ran: this.specs.length - reused, reused, trigger: this.fallback ?? run?.trigger, reasons }
  }

  private async begin(specs: TestSpecification[], setUp: () => Promise<void>): Promise<Set<TestSpecification>> {
    const { ctx } = this.provider
    this.endedBadly = watchForBadEnd(ctx)
    this.fallback = await this.whyNotIncremental(specs)
    const setup = this.fallback ? void (await setUp()) : await traceGlobalSetup(ctx, setUp)
    this.specs = specs
    try {
      if (!this.fallback) await timed('choose test files', () => this.choose(setup))
    } catch (error) {
      this.run = undefined
      this.fallback = `the changes could not be worked out (${messageOf(error)})`
    }
    // Vitest's module cache looks only at a module's own text, so tests could get other code than the records describe.
    if (this.run) addToCacheKeys(ctx, () => false)
    if (specs.length && !ctx.config.watch) ctx.logger.log(`${incrementalPlan(this.summary())}\n`)
    return new Set(this.run?.reused.keys())
  }

  private async whyNotIncremental(specs: TestSpecification[]): Promise<string | undefined> {
    const { ctx, options, changedFiles } = this.provider
    const { watch, shard, changed, related } = ctx.config
    if (watch) return 'watch mode is not incremental'
    if (options.instrumenter) return 'the hits of coverage.instrumenter cannot be carried over'
    const isNarrowed = shard || changed || related?.length || changedFiles || specs.some(asksForSomeTests)
    const isPartial = isNarrowed || whyFilesAreMissing(await listTestFiles(ctx, new Set(specs.map(keyOfSpec))))
    return isPartial ? `a ${shard ? 'shard' : 'filtered run'} is not incremental` : undefined
  }

  private async choose(setup: Observed | undefined): Promise<void> {
    const { ctx, options } = this.provider
    const { build, compiler, transformer, settings: own, countsSubprocesses } = this.parts
    const records = readRecords(this.path)
    const isOutput = isOutputOf(ctx, options.reportsDirectory, [own.baseline?.dir])
    const tools = [ctx.distPath, OWN_DIRECTORY].map(dist => slash(dirname(realPath(dist))))
    const tree = WorkingTree.at({
      root: ctx.config.root,
      known: typeof records === 'string' ? {} : records,
      isOutput: path => (dirname(path) === dirname(this.path) && isRecordsFile(basename(path))) || isOutput(path),
      tools,
    })
    // The project may lie inside a repository that ignores all of it, and git then lists none of its files.
    const isListed = tree && this.specs.some(({ moduleId }) => tree.nameOf(moduleId) in tree.listing)
    if (!isListed) return void (this.fallback = 'there is no git repository to list files from')

    const { include, exclude, allowExternal, extension } = options
    const values = new SealedValues(typeof records === 'string' ? undefined : String(records.salt))
    const settings = digestSettings(ctx, this.environment, values, {
      'vitest-istanbul': build,
      // The excludes are sorted because Vitest adds some for each project, in whatever order the projects become ready.
      'the selection of files for coverage': [include, [...new Set(exclude)].sort(), allowExternal, extension],
      'an option of coverage.istanbul': [compiler.options, own.perTest, countsSubprocesses],
    })
    const runParts = {
      ctx,
      options: this.options,
      transformer,
      tree,
      tools,
      settings,
      values,
      setup,
      specs: this.specs,
      endedBadly: this.endedBadly,
      recordsTests: own.perTest,
    }
    this.run = new IncrementalRun(runParts)
    const traced = ctx.projects.filter(project => !whyUnattributable(project))
    for (const project of traced) traceWorkers(project, true)
    // Observing a worker from its very start is costly. It is needed only for a custom environment, which may read the
    // project's files.
    const withOwnEnvironment = traced.filter(({ config }) => !BUILT_IN_ENVIRONMENT.test(config.environment))
    this.endPreload = preloadInWorkers(ctx, withOwnEnvironment, EARLY_OBSERVER)
    if (typeof records === 'string') return void (this.run.trigger = records)
    try {
      await this.run.choose(records)
    } catch {
      this.run = Object.assign(new IncrementalRun(runParts), { trigger: 'the records are damaged' })
    }
  }

  private async record(): Promise<void> {
    const { run, path } = this
    if (run) writeRecords(path, await run.records(this.tracedHits, this.parts.measurement.testFilesWithSubprocesses))
    const names = (quietly(() => readdirSync(dirname(path))) ?? []).filter(isRecordsFile)
    this.markFailures(names.map(name => join(dirname(path), name)).filter(other => !run || other !== path))
  }

  /** A test file that failed in this run must not be reused later from records that this run has not replaced. */
  private markFailures(paths: string[]): void {
    const { ctx } = this.provider
    const failed = this.specs.filter(
      spec => !this.run?.reused.has(spec) && (this.endedBadly(spec) || !hasPassedInFull(spec)),
    )
    const keys = new Set(
      failed.map(({ project, moduleId }) =>
        testFileKey(project.name, relativePath(realPath(ctx.config.root), realPath(moduleId))),
      ),
    )
    for (const path of failed.length ? paths : []) {
      const records = readRecords(path)
      if (typeof records === 'string') continue
      for (const test of records.tests)
        if (keys.has(testFileKey(test.project, test.file))) test.mustRerunBecause = DID_NOT_PASS
      writeRecords(path, records)
    }
  }
}
