import type { TestSpecification, Vitest } from 'vitest/node'
import { groupBy } from '../../platform/support/collections'
import { matcherOf } from '../../platform/support/globs'
import { testFileKey } from '../../platform/vitest/partial-run'
import { lateCompilers } from '../../platform/vitest/plugins'
import { sharesWorkers } from '../../platform/vitest/project-config'
import { testStates } from '../../platform/vitest/test-results'
import type { Observed } from '../trace/in-worker'
import type { ModuleTransformer } from '../transform/module-transformer'
import { changesSince, triggerOf } from './changes'
import { ChangesInRun, changeSinceObserved } from './changes-in-run'
import { CurrentModules } from './current-modules'
import { nextRecords } from './next-records'
import type { IncrementalSettings } from './options'
import { RecordChecker } from './record-checker'
import { DID_NOT_PASS, Recorder, type TracedHits } from './recorder'
import { splitModuleKey, type Records, type TestFileRecord } from './records'
import type { RecordWithVariants } from './reuse'
import type { SealedValues } from './sealed-values'
import { hasUnobservableReads, sharedDependencies } from './shared-dependencies'
import { snapshotOf, whyUnattributable } from './test-files'
import type { WorkingTree } from './working-tree'

export interface IncrementalRunParts {
  ctx: Vitest
  options: IncrementalSettings
  transformer: ModuleTransformer
  tree: WorkingTree
  /** The folders of Vitest and of this package. */
  tools: string[]
  settings: Records['settings']
  values: SealedValues
  /** What `globalSetup` did, if there is one. */
  setup: Observed | undefined
  specs: readonly TestSpecification[]
  endedBadly: (spec: TestSpecification) => boolean
  recordsTests: boolean
}

export const keyOfSpec = ({ project, moduleId }: TestSpecification): string => testFileKey(project.name, moduleId)

/** One run of all test files: which of them can be reused, and the records that it leaves. */
export class IncrementalRun {
  /** Why every test file has to run, if that is so. */
  trigger: string | undefined
  /** When there is no `trigger`, why each of the test files that run has to. */
  readonly reasons = new Map<TestSpecification, string>()
  readonly reused = new Map<TestSpecification, RecordWithVariants>()
  private readonly modules: CurrentModules
  private readonly changesInRun: ChangesInRun
  /** Why `globalSetup` may not have seen the states that were taken after it. */
  private readonly changeInSetUp: string | undefined
  private shared: string[]

  constructor(private readonly parts: IncrementalRunParts) {
    this.modules = new CurrentModules(parts.ctx, parts.transformer, parts.tree)
    this.changesInRun = new ChangesInRun(parts.ctx, parts.tree, this.modules)
    this.shared = this.sharedNow()
    this.changeInSetUp = parts.setup && changeSinceObserved(parts.setup, parts.tree)
  }

  get tree(): WorkingTree {
    return this.parts.tree
  }

  async choose(records: Records): Promise<void> {
    const { ctx, options, tree, settings, specs, setup } = this.parts
    const changes = changesSince(records, tree, matcherOf(options.ignore))
    const present = {
      settings,
      shared: this.shared,
      testFiles: this.ownFiles(records),
      hasUnobservableSetup: hasUnobservableReads(setup, tree),
      lateCompiler: ctx.projects.flatMap(lateCompilers)[0],
    }
    this.trigger =
      ctx.config.snapshotOptions.updateSnapshot === 'all'
        ? 'snapshots are being updated'
        : triggerOf(records, changes, present)
    if (this.trigger) return
    this.shared = [...new Set([...this.shared, ...records.shared])]

    // The modules are compiled all at once first, which is faster, since Vite's compilers work on other threads.
    await Promise.all(Object.keys(records.compiled).map(key => this.modules.uncounted(...splitModuleKey(key))))
    const checker = new RecordChecker(records, changes, this.modules, tree, this.parts.values)
    const byKey = new Map(records.tests.map(record => [testFileKey(record.project, record.file), record]))
    for (const spec of specs) {
      const record = byKey.get(testFileKey(spec.project.name, tree.nameOf(spec.moduleId)))
      const snapshot = tree.nameOf(snapshotOf(ctx, spec.project, spec.moduleId))
      const outcome = this.whyAlways(spec) ?? (record ? await checker.check(record, snapshot) : 'it is new')
      if (typeof outcome === 'string') this.reasons.set(spec, outcome)
      else this.reused.set(spec, outcome)
    }
    this.runSharersTogether(records)
  }

  /**
   * In a project without isolation, one test file loads a module and others use it. Their records are valid only
   * together, so if one of them runs, all do.
   */
  private runSharersTogether(records: Records): void {
    const { tree, specs } = this.parts
    const sharers = specs.filter(({ project, pool }) => pool !== 'typescript' && sharesWorkers(project, pool))
    for (const [{ name }, members] of groupBy(sharers, ({ project }) => project)) {
      const files = new Set(members.map(({ moduleId }) => tree.nameOf(moduleId)))
      const running = members.find(spec => !this.reused.has(spec))
      const gone = records.tests.find(({ project, file }) => project === name && !files.has(file))
      const cause = running ? `${tree.nameOf(running.moduleId)} has to run` : gone && `${gone.file} is gone`
      for (const spec of cause ? members : [])
        if (this.reused.delete(spec)) this.reasons.set(spec, `it runs without isolation, and ${cause}`)
    }
  }

  /**
   * Builds the records for the next run. Records hold no hits of subprocesses, so the files in
   * `testFilesWithSubprocesses` will have to run again.
   */
  async records(tracedHits: Map<string, TracedHits>, testFilesWithSubprocesses: Set<string>): Promise<Records> {
    const { ctx, tree, settings, specs, transformer, recordsTests } = this.parts
    const states = recordsTests ? testStates(ctx) : []
    const testsByKey = new Map(states.map(({ project, file, tests }) => [testFileKey(project, file), tests]))
    const recorder = new Recorder(
      ctx,
      tree,
      this.modules,
      this.changesInRun,
      new Set(this.shared),
      transformer.unmeasured,
    )
    // Type checking has a specification of its own for a file that may also run as a test. Only the run is recorded.
    const ran = specs.filter(spec => !this.reused.has(spec) && spec.pool !== 'typescript')
    const fresh: RecordWithVariants[] = []
    for (const spec of ran) {
      const key = keyOfSpec(spec)
      const mustRerunBecause = this.parts.endedBadly(spec)
        ? DID_NOT_PASS
        : testFilesWithSubprocesses.has(key)
          ? 'it runs measured code in a subprocess'
          : this.changeInSetUp
      const { record, variants } = await recorder.record(spec, tracedHits.get(key), mustRerunBecause)
      fresh.push({ record: { ...record, tests: testsByKey.get(key) }, variants })
    }
    const shared = [...new Set([...this.shared, ...this.sharedNow()])]
    const snapshots = ran.map(({ project, moduleId }) => tree.nameOf(snapshotOf(ctx, project, moduleId)))
    return nextRecords({
      settings,
      shared,
      values: this.parts.values,
      tree,
      modules: this.modules,
      tests: [...this.reused.values(), ...fresh],
      snapshots,
    })
  }

  private whyAlways({ project, pool, moduleId }: TestSpecification): string | undefined {
    const isNamed = matcherOf(this.parts.options.always)(this.parts.tree.nameOf(moduleId))
    return whyUnattributable(project, pool) ?? (isNamed ? 'incremental.always names it' : undefined)
  }

  private sharedNow(): string[] {
    const { ctx, tree, tools, setup } = this.parts
    const names = sharedDependencies(ctx, tree, tools, setup)
    // Their digests are taken now, before any test can change them.
    for (const name of names) tree.digestOf(name)
    return names
  }

  /**
   * Returns the test files and their snapshots. A source with in-source tests is left out, since other modules may
   * import it.
   */
  private ownFiles({ tests }: Records): Set<string> {
    const { ctx, tree, specs, transformer } = this.parts
    const current = specs.map(({ project, moduleId }) => ({ project, path: moduleId }))
    const recorded = tests.flatMap(({ project: name, file }: TestFileRecord) =>
      ctx.projects.filter(project => project.name === name).map(project => ({ project, path: tree.pathOf(file) })),
    )
    const paths = [...current, ...recorded].flatMap(({ project, path }) => [
      ...(transformer.wants(path) ? [] : [path]),
      snapshotOf(ctx, project, path),
    ])
    return new Set(paths.map(path => tree.nameOf(path)))
  }
}
