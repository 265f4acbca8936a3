// Makes the record of a test file that has just run.
import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { TestProject, TestSpecification, Vitest } from 'vitest/node'
import type { Delivery } from '../collect/hit-collector'
import type { Variant } from '../compile/variant'
import { resultOf, snapshotOf } from '../host/test-files'
import type { Trace } from '../runtime/trace'
import { getOrCreate } from '../support/collections'
import { isInstalled, slash, tryRead, withoutQuery } from '../support/files'
import { isCodeFile } from '../syntax/original'
import type { CurrentModules } from './current-modules'
import { NativeImports } from './native-imports'
import type { CountedModule, TestFileRecord } from './records'
import type { Reused } from './reuse'
import type { WorkingTree } from './working-tree'

/** What a test file's worker sent. */
export interface Arrival {
  delivery: Delivery
  trace: Trace | undefined
  environment: string
}

export const DID_NOT_PASS = 'it did not pass in full last time'

/** What a module's text gives away, and no trace can. */
const SIGNS = {
  /** Vitest 3 and 4 leave no trace of it but skipped tests. */
  only: /\.\s*only\b|\bonly['"]?\s*:|\[['"]only/,
  glob: /import\.meta\.glob|\bimport\(\s*`/,
  /** Its teardown runs after the hits are taken. */
  workerFixture: /\bscope['"]?\s*:\s*['"`]worker/,
}

export class Recorder {
  private readonly nativeImports = new NativeImports()
  private readonly signs = new Map<string, string[]>()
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
    const shows = (sign: keyof typeof SIGNS): boolean =>
      [...files, ...sources].some(file => this.signsIn(file).includes(sign))
    const native = this.nativeImports.from(files.filter(file => !wentThroughVite(project, file)))
    const loaded = [...files, ...native].filter(file => this.tree.minds(file))

    const hasUnseenCalls = trace.lostHits || shows('workerFixture')
    const whole = variants.filter(({ id }) => hasUnseenCalls || trace.printed.includes(id.slice(0, 6)))
    const opened = this.nativeImports.from(trace.read.filter(file => this.tree.holds(file)))
    const read = [...opened, ...whole.map(({ moduleId }) => withoutQuery(moduleId))]
    const snapshot = this.nameOf(snapshotOf(this.ctx, project, moduleId))

    if (hasSkipped && shows('only')) doubt ??= DID_NOT_PASS
    if (trace.commands.length) doubt ??= 'it starts a process or thread'
    const isReusable = (variant: Variant, index: number): boolean =>
      !!variant.outline && 'counts' in delivery!.modules[index]!.hits
    if (!variants.every(isReusable) || files.some(file => this.unmeasured.has(file)))
      doubt ??= 'it loads code whose hits cannot be carried over'

    const record: TestFileRecord = {
      ...base,
      loaded: [...this.namesOf(loaded), snapshot],
      virtual: virtual.map(id => this.modules.portableId(id)),
      read: this.namesOf(read).filter(name => name !== snapshot),
      sees: this.sightOf(trace, shows('glob')),
    }
    const saved = [record.file, ...this.namesOf([...loaded, ...sources]), ...record.read].find(name =>
      this.wasSaved(name),
    )
    record.doubt = doubt ?? (saved && `${saved} was saved while it ran`)
    return { record, variants }
  }

  private sightOf({ loadsAddon, copied, listed }: Trace, hasGlob: boolean): TestFileRecord['sees'] {
    const isOwn = (path: string): boolean => this.tree.holds(path)
    if (loadsAddon || copied.some(isOwn)) return 'everything'
    return hasGlob || listed.some(isOwn) ? 'names' : undefined
  }

  private toCounted({ variant: { moduleId }, hits }: Delivery['modules'][number]): CountedModule {
    const file = withoutQuery(moduleId)
    const tests = hits.tests?.map(({ name, shared, statements, slots }) => ({ name, shared, statements, slots }))
    return { id: this.nameOf(file) + moduleId.slice(file.length), counts: 'counts' in hits ? hits.counts : '', tests }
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

  private signsIn(file: string): string[] {
    return getOrCreate(this.signs, file, () => {
      const text = isCodeFile(file) && !isInstalled(file) ? (tryRead(file) ?? '') : ''
      return Object.entries(SIGNS).flatMap(([sign, pattern]) => (pattern.test(text) ? [sign] : []))
    })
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
