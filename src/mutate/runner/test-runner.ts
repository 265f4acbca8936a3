import { rmSync } from 'node:fs'
import { join } from 'node:path'
import type { TestModule, TestSpecification, Vitest } from 'vitest/node'
import { scanForUntraceableUse } from '../../measure/trace/untraceable-use'
import { groupBy } from '../../platform/support/collections'
import { isInside, tryRead } from '../../platform/support/files'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { hasGlobalSetup } from '../../platform/vitest/global-setup'
import { projectFiles } from '../../platform/vitest/project-config'
import { provideToWorkers } from '../../platform/vitest/provider-state'
import { setUpOf } from '../../platform/vitest/suite-key'
import { hasLimits } from '../../record/model/thresholds'
import { hasInSourceTests } from '../../syntax/parsing/in-source-tests'
import { CRASH } from '../failures'
import { EARLY_KEY, ORDERS_KEY } from '../protocol'
import type {
  FileJob,
  Imports,
  SearchResult,
  JobResult,
  Order,
  ProjectFacts,
  Reply,
  Requests,
  SwitchedSource,
  Unreachable,
  VitestStart,
} from '../protocol'
import { importsOfTests } from './import-graph'
import { readEvents, resultOf } from './job-results'
import { openVitest, withKeptWorkers } from './open-vitest'
import { coverageSettings } from './source-selection'
import { SubprocessWatch } from './subprocess-watch'
import { SwitchedModules } from './switched-modules'

/** How long Vitest gets to close when tests are running and there is no `globalSetup` to tear down. */
const BRIEF_CLOSE_MS = 1500
/** These flags change no test, or are a part of `setUpOf`. */
const NEUTRAL_FLAG = /^(config|root|mode|project|dir|exclude|maxWorkers|minWorkers|fileParallelism|coverage)$/

const testFileOf = (error: unknown): string | undefined => (error as { VITEST_TEST_PATH?: string }).VITEST_TEST_PATH

/** Drives one Vitest through its Node interface. */
export class TestRunner implements Requests {
  private vitest!: Vitest
  private modules!: SwitchedModules
  private selection!: FileSelection
  private specifications: TestSpecification[] = []
  private subprocesses: SubprocessWatch | undefined
  /** The test files that have started in the present run, by index, each with its module once it has ended. */
  private started: Map<number, TestModule | undefined> | undefined

  constructor(
    private readonly scratch: string,
    private readonly send: (reply: Reply) => void,
  ) {}

  async open(given: VitestStart): Promise<ProjectFacts> {
    const vitest = (this.vitest = await openVitest(
      given.flags ?? {},
      {
        onTestModuleQueued: module => this.note(module, 'started'),
        onTestModuleEnd: module => this.note(module, 'ended'),
      },
      this.scratch,
    ))
    this.modules = new SwitchedModules(vitest)
    const { selection, options } = coverageSettings(vitest)
    this.selection = selection
    const { istanbul } = options as { istanbul?: { patch?: unknown; mutate?: unknown } }
    const keyOf = ({ moduleId, project }: TestSpecification): string => `${moduleId} ${project.name}`
    const isOwn = ({ moduleId }: TestSpecification): boolean =>
      !given.without?.some(folder => isInside(folder, moduleId))
    const all = (await vitest.globTestSpecifications()).filter(isOwn)
    this.specifications = all.filter(({ pool }) => pool !== 'typescript').sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
    return {
      root: vitest.config.root,
      testFiles: this.specifications.map(({ moduleId, pool, project: { name, config } }) => ({
        path: moduleId,
        project: name,
        isInBrowser: config.browser.enabled,
        canKeepWorker: pool === 'forks' || pool === 'threads',
        timeout: Math.max(config.testTimeout, config.hookTimeout),
      })),
      sources: await selection.listMatching(),
      whyEmpty: await selection.whyEmpty(),
      configImports: [vitest, ...vitest.projects].flatMap(({ vite }) => vite.config.configFileDependencies),
      hasTypeTests: all.length > this.specifications.length,
      hasProjects: vitest.projects.some(({ config }) => config.root !== vitest.config.root),
      reportsDirectory: options.reportsDirectory,
      reporters: options.reporter as ProjectFacts['reporters'],
      ignoreClassMethods: options.ignoreClassMethods ?? [],
      hasGates: hasLimits(options.thresholds) || hasLimits(istanbul),
      patch: istanbul?.patch,
      mutate: istanbul?.mutate,
      setUp: Object.keys(given.flags ?? {}).every(flag => NEUTRAL_FLAG.test(flag)) ? setUpOf(vitest) : undefined,
    }
  }

  async select(files: string[]): Promise<string[]> {
    // Coverage leaves out only the root config's tests and set-up files, and not those of each project.
    const ofTests = new Set(await projectFiles(this.vitest))
    return files.filter(
      file => this.selection.measures(file) && (!ofTests.has(file) || hasInSourceTests(tryRead(file))),
    )
  }

  async load(sources: SwitchedSource[]): Promise<void> {
    this.modules.load(sources)
  }

  async watchSubprocesses(): Promise<void> {
    this.subprocesses = new SubprocessWatch(this.vitest.config.root, this.modules.paths)
  }

  async unreachable(): Promise<Unreachable> {
    const watch = this.subprocesses!
    this.subprocesses = undefined
    const early = (globalThis as Record<string, unknown>)[EARLY_KEY] as number[] | undefined
    return { ...(await watch.end()), inGlobalSetup: early?.flat() ?? [], unswitched: this.modules.unswitched }
  }

  imports(): Promise<Imports[]> {
    return importsOfTests(this.specifications, this.modules.paths)
  }

  async search(jobs: FileJob[]): Promise<SearchResult> {
    const { unhandledErrors } = await withKeptWorkers(this.vitest, () => this.start(jobs, true))
    const events = jobs.map((_, index) => readEvents(this.logOf(index)))
    return { events, hasCrashed: unhandledErrors.some(error => !testFileOf(error)) }
  }

  async run(jobs: FileJob[]): Promise<(JobResult | undefined)[]> {
    const { started, unhandledErrors } = await this.start(jobs, false)
    if (!started.size && unhandledErrors.length) throw unhandledErrors[0]

    const errors = this.vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : unhandledErrors
    const errorsByFile = groupBy(errors, testFileOf)
    // An error without a test file comes from a worker that died, if one did. Otherwise any job may have caused it.
    const isUnexplained = errorsByFile.has(undefined) && ![...started.values()].includes(undefined)
    return jobs.map((job, index) => {
      if (!started.has(job.testFile)) return undefined
      const own = errorsByFile.get(this.specifications[job.testFile]!.moduleId) ?? []
      const result = resultOf(started.get(job.testFile), own, this.logOf(index))
      return isUnexplained ? { ...result, failures: [...result.failures, CRASH] } : result
    })
  }

  /** Closes Vitest as far as it will. A worker that is stuck would hold that up for good. */
  async close(): Promise<void> {
    const { vitest } = this
    this.subprocesses?.dispose()
    if (!vitest) return
    const limit = this.started && !hasGlobalSetup(vitest) ? BRIEF_CLOSE_MS : vitest.config.teardownTimeout
    // As with Ctrl+C, the first call asks the workers to stop, and the second kills them.
    for (let call = 0; this.started && call < 2; call++)
      vitest.cancelCurrentRun('keyboard-input').catch(() => undefined)
    await Promise.race([vitest.close(), new Promise(resolve => setTimeout(resolve, limit))])
  }

  private async start(jobs: FileJob[], isKept: boolean) {
    const specificationOf = ({ testFile }: FileJob): TestSpecification => this.specifications[testFile]!
    const orders = jobs.map((job, index) => this.orderFor(job, this.logOf(index), isKept))
    for (const [project, own] of groupBy(orders, order => specificationOf(order).project))
      provideToWorkers(project, ORDERS_KEY, Object.fromEntries(groupBy(own, order => specificationOf(order).moduleId)))
    const started = (this.started = new Map<number, TestModule | undefined>())
    const { unhandledErrors } = await this.vitest.runTestSpecifications(jobs.map(specificationOf))
    this.started = undefined
    return { started, unhandledErrors }
  }

  private orderFor(job: FileJob, log: string, isKept: boolean): Order {
    const { moduleId, project } = this.specifications[job.testFile]!
    const { testTimeout, hookTimeout, root } = project.config
    const timeouts = { testTimeout: testTimeout * job.patience, hookTimeout: hookTimeout * job.patience }
    const kept = isKept ? { hasMocks: scanForUntraceableUse(moduleId, root).hasMock } : undefined
    rmSync(log, { force: true })
    return { ...job, log, timeouts, kept, subprocesses: this.subprocesses?.orderFor(project.name) }
  }

  private logOf(index: number): string {
    return join(this.scratch, `${index}.log`)
  }

  private indexOf(moduleId: string, project: unknown): number {
    return this.specifications.findIndex(each => each.moduleId === moduleId && each.project === project)
  }

  private note(module: TestModule, progress: 'started' | 'ended'): void {
    const testFile = this.indexOf(module.moduleId, module.project)
    this.started?.set(testFile, progress === 'ended' ? module : undefined)
    this.send({ progress, testFile })
  }
}
