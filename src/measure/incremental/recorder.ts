// Makes the record of a test file that has just run.
import { dirname, join, relative } from 'node:path'
import type { TestSpecification, Vitest } from 'vitest/node'
import type { Variant } from '../../compile/module/variant'
import { getOrCreate } from '../../platform/support/collections'
import { isInstalled, slash, withoutQuery } from '../../platform/support/files'
import { isSecret } from '../../platform/support/variables'
import type { TestFileHits } from '../collect/hit-collector'
import { kindOf } from '../trace/file-states'
import type { Trace } from '../trace/in-worker'
import { isLoadedByNode, modulesAmong } from '../trace/loaded-modules'
import { scanForUntraceableUse, type UntraceableUse } from '../trace/untraceable-use'
import { ALL_NAMES } from '../trace/variable-observer'
import type { ChangesInRun } from './changes-in-run'
import type { CurrentModules } from './current-modules'
import { Dependencies } from './dependencies'
import { parseDependency } from './dependency-kinds'
import type { CountedModule, TestFileRecord } from './records'
import type { RecordWithVariants } from './reuse'
import { hasPassedInFull, snapshotOf } from './test-files'
import type { WorkingTree } from './working-tree'

/** The hits and the trace that a test file's worker sent. */
export interface TracedHits {
  fileHits: TestFileHits
  trace: Trace | undefined
  environment: string
}

export const DID_NOT_PASS = 'it did not pass in full last time'

export class Recorder {
  private readonly untraceableUses = new Map<string, UntraceableUse>()

  constructor(
    private readonly ctx: Vitest,
    private readonly tree: WorkingTree,
    private readonly modules: CurrentModules,
    private readonly changes: ChangesInRun,
    /** The dependencies of every test. Their states were taken before the tests. */
    private readonly shared: ReadonlySet<string>,
    /**
     * Loaded files that could not be measured. A test file that loads one always runs, so that each run warns of it.
     */
    private readonly unmeasured: ReadonlySet<string>,
  ) {}

  async record(
    spec: TestSpecification,
    traced: TracedHits | undefined,
    mustRerunBecause: string | undefined,
  ): Promise<RecordWithVariants> {
    const { project, moduleId } = spec
    const { fileHits, trace, environment = '' } = traced ?? {}
    const variants = fileHits?.modules.map(({ variant }) => variant) ?? []
    const file = this.tree.nameOf(moduleId)
    const record: TestFileRecord = {
      project: project.name,
      file,
      environment,
      counted: [],
      uncounted: [],
      dependencies: [],
      variables: [],
    }
    record.mustRerunBecause = mustRerunBecause ?? (hasPassedInFull(spec) ? whyUntraced(trace) : DID_NOT_PASS)
    if (record.mustRerunBecause || !trace || !fileHits) return { record, variants }

    const known = [...variants.map(({ moduleId }) => moduleId), ...trace.created.map(slash)]
    const loaded = modulesAmong(trace.loaded, new Set(known))
    const isOwn = (id: string): boolean => this.tree.isOwnPath(withoutQuery(id)) || !isInstalled(id)
    const ownIds = loaded.withFile.filter(isOwn)
    const sources = variants.map(({ moduleId }) => withoutQuery(moduleId))
    const ownFiles = [...ownIds.map(withoutQuery), ...sources]
    const untraceableUses = ownFiles.map(path =>
      getOrCreate(this.untraceableUses, path, () => scanForUntraceableUse(path, project.config.root)),
    )
    record.counted = fileHits.modules.map(module => this.toCounted(module))
    record.uncounted = [
      ...ownIds.map(id => this.modules.nameOf(id)),
      ...loaded.withoutFile.map(id => this.modules.nameOf(id, false)),
    ]

    const dependencies = new Dependencies(this.tree)
    dependencies.addObserved(trace)
    dependencies.addAll(
      untraceableUses.flatMap(({ searched }) => searched),
      'descendants',
    )
    dependencies.addLoadedByNode(
      loaded.withFile.filter(id => !isOwn(id) || isLoadedByNode(project, id)).map(withoutQuery),
    )
    for (const path of ownFiles) dependencies.addManifests(path)
    if (untraceableUses.some(({ hasMock }) => hasMock)) {
      const folders = new Set([project.config.root, ...ownFiles.map(path => dirname(path))])
      dependencies.addAll(
        Array.from(folders, folder => join(folder, '__mocks__')),
        'descendants',
      )
    }
    // The path may name a package that is not installed yet.
    if (untraceableUses.some(({ hasComputedImport }) => hasComputedImport)) dependencies.addLockFiles()
    const hasUnseenCalls = trace.lostHits || untraceableUses.some(({ hasWorkerFixture }) => hasWorkerFixture)
    variants.forEach(({ id }, index) => {
      if (hasUnseenCalls || trace.printed.includes(id.slice(0, 6))) dependencies.addContent(sources[index]!)
    })
    const whyModulesDiffer = await this.followImports(record, variants, dependencies)

    // The snapshot is kept apart, because the test file may have written it. Its state is taken after the run.
    const snapshot = this.tree.nameOf(snapshotOf(this.ctx, project, moduleId))
    const others = dependencies.sorted.filter(name => parseDependency(name)[0] !== snapshot)
    record.dependencies = [...others, snapshot]
    if (trace.loadsAddon || trace.copied.some(path => this.tree.isOwnPath(path))) record.mayUse = 'any file'
    else if (untraceableUses.some(({ hasComputedImport }) => hasComputedImport)) record.mayUse = 'a new file'
    if (untraceableUses.some(({ hasComputedImport, searched }) => hasComputedImport || searched.length))
      record.seesAnyExports = true

    const listsAll = untraceableUses.some(({ usesWholeEnvironment }) => usesWholeEnvironment)
    record.variables = [
      ...new Set([...trace.variables, ...(listsAll ? [ALL_NAMES, ...Object.keys(process.env)] : [])]),
    ].sort()
    const values = { ...process.env, ...project.serializedConfig.env }
    const secret = record.variables.find(name => isSecret(name, values[name]))

    const pipe = trace.read.find(path => this.tree.isOwnPath(path) && kindOf(path).endsWith('special file'))
    const isReusable = ({ variant, hits }: TestFileHits['modules'][number]): boolean =>
      !!variant.outline && 'counts' in hits && !this.isLink(withoutQuery(variant.moduleId))
    if (!fileHits.modules.every(isReusable) || ownFiles.some(path => this.unmeasured.has(path)))
      record.mustRerunBecause = 'it loads code whose hits cannot be carried over'
    else if (secret) record.mustRerunBecause = `it reads ${secret}, which may be a secret and so is not recorded`
    else if (pipe) record.mustRerunBecause = `it reads ${this.tree.nameOf(pipe)}, which is a pipe or a device`
    else {
      const unshared = others.filter(name => parseDependency(name)[1] !== 'package' || !this.shared.has(name))
      record.mustRerunBecause =
        this.changes.inDependencies([file, ...ownFiles.map(path => this.tree.nameOf(path)), ...unshared]) ??
        this.changes.inObserved(trace) ??
        whyModulesDiffer
    }
    return { record, variants }
  }

  /**
   * Adds the packages that the record's modules import to `dependencies`. Returns a reason to run again if a module no
   * longer compiles or resolves as it did for the test.
   */
  private async followImports(
    record: TestFileRecord,
    variants: Variant[],
    dependencies: Dependencies,
  ): Promise<string | undefined> {
    const compiled = await Promise.all(record.uncounted.map(name => this.modules.uncounted(record, name)))
    const modules = [
      ...record.counted.map(({ id }, index) => ({ name: id, imports: variants[index]!.outline?.imports })),
      ...record.uncounted.map((name, index) => ({ name, imports: compiled[index]?.imports })),
    ]
    let reason: string | undefined
    for (const [index, { name, imports }] of modules.entries()) {
      if (!imports) return `${this.modules.describe(name)} cannot be compiled again to compare it`
      const resolutions = [...(await this.modules.resolve(record, name, imports)).values()]
      for (const resolution of resolutions) if (resolution.package) dependencies.addPackage(resolution.package)
      reason ??=
        index < record.counted.length
          ? this.changes.inImports(record, name, resolutions)
          : this.changes.inCompiledCode(record, name)
    }
    return reason
  }

  private toCounted({ variant: { moduleId }, hits }: TestFileHits['modules'][number]): CountedModule {
    const tests = hits.tests?.map(({ test: { name, shared }, slots }) => ({ name, shared, slots }))
    return { id: this.modules.nameOf(moduleId), counts: 'counts' in hits ? hits.counts : '', tests }
  }

  /**
   * Whether a path goes through a symlink. With `preserveSymlinks` its module has a row under that path, which records
   * cannot express, as they hold real paths.
   */
  private isLink(file: string): boolean {
    return relative(this.tree.pathOf(this.tree.nameOf(file)), file) !== ''
  }
}

function whyUntraced(trace: Trace | undefined): string | undefined {
  if (!trace) return 'it left no trace'
  if (trace.commands.length) return 'it starts a process or thread'
  if (trace.nativeReader) return `it uses node:${trace.nativeReader}, whose reads cannot be seen`
  return trace.missedEnvironment ? 'its environment was set up before it could be observed' : undefined
}
