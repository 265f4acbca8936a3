// Makes the record of a test file that has just run.
import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { isAbsolute, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isCSSRequest, type TestProject, type TestSpecification, type Vitest } from 'vitest/node'
import type { Delivery } from '../collect/hit-collector'
import type { Variant } from '../compile/variant'
import { resultOf, snapshotOf } from '../host/test-files'
import type { Trace } from '../runtime/trace'
import { getOrCreate } from '../support/collections'
import { slash, withoutQuery } from '../support/files'
import { splitAspect, withAspect, type Aspect } from './aspects'
import type { CurrentModules } from './current-modules'
import { NativeImports } from './native-imports'
import type { CountedModule, TestFileRecord } from './records'
import type { Reused } from './reuse'
import { signsIn, type Signs } from './signs'
import type { WorkingTree } from './working-tree'

/** What a test file's worker sent. */
export interface Arrival {
  delivery: Delivery
  trace: Trace | undefined
  environment: string
}

export const DID_NOT_PASS = 'it did not pass in full last time'

export class Recorder {
  private readonly nativeImports = new NativeImports()
  private readonly signs = new Map<string, Signs>()
  private readonly names = new Map<string, string>()
  private readonly saved = new Map<string, boolean>()

  constructor(
    private readonly ctx: Vitest,
    private readonly tree: WorkingTree,
    private readonly modules: CurrentModules,
    /** Loaded files that could not be measured, which a report has to name on every run. */
    private readonly unmeasured: ReadonlySet<string>,
  ) {}

  record(spec: TestSpecification, arrival: Arrival | undefined, doubt: string | undefined): Reused {
    const { project, moduleId } = spec
    const { delivery, trace, environment = '' } = arrival ?? {}
    const variants = delivery?.modules.map(({ variant }) => variant) ?? []
    const counted = delivery?.modules.map(module => this.toCounted(module)) ?? []
    const base = { project: project.name, file: this.nameOf(moduleId), environment, counted }
    const { hasPassed, hasSkipped } = resultOf(spec)
    if (!hasPassed) doubt ??= DID_NOT_PASS
    if (!trace)
      return { record: { ...base, doubt: doubt ?? 'it left no trace', loaded: [], virtual: [], read: [] }, variants }

    const { files, virtual } = uncountedModules(trace, variants)
    const sources = variants.map(({ moduleId }) => withoutQuery(moduleId))
    const signs = [...files, ...sources].map(file =>
      getOrCreate(this.signs, file, () => signsIn(file, project.config.root)),
    )
    const native = this.nativeImports.from(files.filter(file => !wentThroughVite(project, file)))
    const loaded = [...files, ...native].filter(file => this.tree.minds(file))

    const hasUnseenCalls = trace.lostHits || signs.some(({ hasWorkerFixture }) => hasWorkerFixture)
    const whole = variants.filter(({ id }) => hasUnseenCalls || trace.printed.includes(id.slice(0, 6)))
    const opened = this.nativeImports.from(trace.read.filter(file => this.tree.holds(file)))
    const read = [...opened, ...whole.map(({ moduleId }) => withoutQuery(moduleId))]
    const snapshot = this.nameOf(snapshotOf(this.ctx, project, moduleId))

    const isOfSnapshot = (name: string): boolean => [snapshot, withAspect(snapshot, 'existence')].includes(name)

    if (hasSkipped && signs.some(({ hasOnly }) => hasOnly)) doubt ??= DID_NOT_PASS
    if (trace.commands.length) doubt ??= 'it starts a process or thread'
    const isReusable = (variant: Variant, index: number): boolean =>
      !!variant.outline && 'counts' in delivery!.modules[index]!.hits && !this.isLink(sources[index]!)
    if (!variants.every(isReusable) || files.some(file => this.unmeasured.has(file)))
      doubt ??= 'it loads code whose hits cannot be carried over'

    const record: TestFileRecord = {
      ...base,
      loaded: [...this.namesOf(loaded), snapshot],
      virtual: virtual.map(id => this.modules.portableId(id)),
      read: [...this.namesOf(read), ...this.aspectsIn(trace, signs)].filter(name => !isOfSnapshot(name)),
      sees: this.sightOf(trace),
    }
    const saved = [record.file, ...this.namesOf([...loaded, ...sources]), ...record.read].find(name =>
      this.wasSaved(name),
    )
    record.doubt = doubt ?? (saved && `${splitAspect(saved)[0]} was written while it ran`)
    return { record, variants }
  }

  private aspectsIn({ probed, listed, searched }: Trace, signs: Signs[]): string[] {
    const named = (paths: string[], aspect: Aspect): string[] =>
      this.namesOf(paths.filter(path => this.tree.holds(path))).map(name => withAspect(name, aspect))
    const globbed = signs.flatMap(sign => sign.searched)
    return [
      ...named(probed, 'existence'),
      ...named(listed, 'entries'),
      ...named([...searched, ...globbed], 'descendants'),
    ]
  }

  private sightOf({ loadsAddon, copied, loaded }: Trace): TestFileRecord['sees'] {
    if (loadsAddon || copied.some(path => this.tree.holds(path))) return 'everything'
    return loaded.some(id => isCSSRequest(id)) ? 'styles' : undefined
  }

  private toCounted({ variant: { moduleId }, hits }: Delivery['modules'][number]): CountedModule {
    const file = withoutQuery(moduleId)
    const tests = hits.tests?.map(({ name, shared, statements, slots }) => ({ name, shared, statements, slots }))
    return { id: this.nameOf(file) + moduleId.slice(file.length), counts: 'counts' in hits ? hits.counts : '', tests }
  }

  /** With `preserveSymlinks` a module has its row under the link, and records name real paths. */
  private isLink(file: string): boolean {
    return relative(this.tree.pathOf(this.nameOf(file)), file) !== ''
  }

  private nameOf(path: string): string {
    return getOrCreate(this.names, path, () => this.tree.nameOf(path))
  }

  private namesOf(paths: string[]): string[] {
    return [...new Set(paths.map(path => this.nameOf(path)))].sort()
  }

  private wasSaved(name: string): boolean {
    return getOrCreate(this.saved, name, () => this.tree.wasSavedInRun(name))
  }
}

/** The files of modules without counters, and the ids of those that have no file. */
function uncountedModules({ loaded }: Trace, variants: Variant[]): { files: string[]; virtual: string[] } {
  const counted = new Set(variants.map(({ moduleId }) => moduleId))
  const [files, virtual] = [new Set<string>(), new Set<string>()]
  for (const given of loaded) {
    const plain = given.replace(/^mock:/, '').replace(/[?&]_vitest_original\b/, '')
    const id = plain.startsWith('file:') ? slash(fileURLToPath(plain)) : plain
    if (counted.has(id) || isBuiltin(id)) continue
    if (isAbsolute(id) && existsSync(withoutQuery(id))) files.add(withoutQuery(id))
    else virtual.add(id)
  }
  return { files: [...files], virtual: [...virtual].sort() }
}

function wentThroughVite({ vite }: TestProject, file: string): boolean {
  // Vite 5 has no environments.
  const graphs = vite.environments ? Object.values(vite.environments).map(({ moduleGraph }) => moduleGraph) : []
  return graphs.some(graph => [...(graph.getModulesByFile(file) ?? [])].some(({ transformResult }) => transformResult))
}
