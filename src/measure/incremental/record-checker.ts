// Checks whether a test file's record is still valid for today's code.
import { carryOver, type Outline } from '../../compile/outline/outline'
import { getOrCreate } from '../../platform/support/collections'
import { addCounts } from '../../record/model/slots'
import type { Import } from '../../syntax/parsing/imports'
import { ALL_NAMES } from '../trace/variable-observer'
import type { Changes } from './changes'
import type { CurrentModules } from './current-modules'
import { describeChange } from './dependency-kinds'
import { moduleKey, type CountedModule, type CompileTarget, type Records, type TestFileRecord } from './records'
import { movedTests, targetOf, type RecordWithVariants } from './reuse'
import type { SealedValues } from './sealed-values'
import type { WorkingTree } from './working-tree'

/** By the name of a module, what it imports today. */
type Imports = Map<string, Import[]>

/** A module's recorded counts, moved to the slots of today's module. `origins` has the old slot for each new one. */
interface CarriedHits {
  counts: string
  origins: number[]
}

export class RecordChecker {
  /**
   * Caches the moved counts by module and counts. Test files that only import a module all have the same counts in it.
   */
  private readonly carried = new Map<string, Map<string, CarriedHits | string>>()

  constructor(
    private readonly records: Records,
    private readonly changes: Changes,
    private readonly modules: CurrentModules,
    private readonly tree: WorkingTree,
    private readonly values: SealedValues,
  ) {}

  /** Returns the record, brought up to date with today's modules, or else the reason why its test file has to run. */
  async check(record: TestFileRecord, snapshot: string): Promise<RecordWithVariants | string> {
    const early = record.mustRerunBecause ?? this.changedFile(record) ?? this.changedVariable(record)
    if (early) return early
    if (!record.dependencies.includes(snapshot)) return `its snapshots are now in ${snapshot}`

    const reused: RecordWithVariants = { record: { ...record, counted: [] }, variants: [] }
    const imports: Imports = new Map()
    const reordered: string[] = []
    for (const module of record.counted) {
      const key = moduleKey(record, module.id)
      const before = this.records.outlines[key]!
      const variant = await this.modules.counted(record, module.id, before)
      if (!variant) return `${this.modules.describe(module.id)} changed`
      const carried = this.carry(key, module, before, variant.outline!)
      if (typeof carried === 'string') return carried
      reused.record.counted.push({
        id: module.id,
        counts: carried.counts,
        tests: movedTests(carried.origins, module.tests),
      })
      reused.variants.push(variant)
      imports.set(module.id, variant.outline!.imports)
      if (before.exportOrder !== variant.outline!.exportOrder) reordered.push(module.id)
    }
    const reason =
      (await this.changedUncountedModule(record, imports)) ??
      (await this.changedImport(record, imports)) ??
      (await this.seenExportOrder(record, imports, reordered))
    return reason ?? reused
  }

  private changedFile({ file, dependencies, mayUse }: TestFileRecord): string | undefined {
    const changed = [file, ...dependencies].find(this.changes.has)
    if (changed) return changed === file ? 'it changed' : describeChange(changed)
    const unseen = mayUse && this.changes.listed.find(({ how }) => mayUse === 'any file' || how === 'was added')
    if (!unseen) return undefined
    const why = mayUse === 'any file' ? 'it may use that unseen' : 'it has an import whose path is computed'
    return `${unseen.name} ${unseen.how}, and ${why}`
  }

  private changedVariable({ variables }: TestFileRecord): string | undefined {
    const name = variables.find(name => this.values.ofVariable(name) !== this.records.variables[name])
    if (name === ALL_NAMES) return 'it lists the environment variables, and one came or went'
    return name === undefined ? undefined : `it reads the variable ${name}, which changed`
  }

  private carry(key: string, { id, counts }: CountedModule, before: Outline, after: Outline): CarriedHits | string {
    const byCounts = getOrCreate(this.carried, key, () => new Map<string, CarriedHits | string>())
    return getOrCreate(byCounts, counts, () => {
      const slots = addCounts([], counts)
      const carried = carryOver(before, after, slots)
      if ('origins' in carried)
        return { ...carried, counts: Array.from(carried.origins, origin => slots[origin] ?? 0).join() }
      const [file, { line }] = [this.modules.describe(id), carried.changed]
      return line ? `it calls ${file}:${line}, which changed` : `${file} changed at its top level`
    })
  }

  /**
   * Returns a reason to run if a module without counters has changed. Adds the imports of the unchanged ones to
   * `imports`.
   */
  private async changedUncountedModule(record: TestFileRecord, imports: Imports): Promise<string | undefined> {
    const compiled = await Promise.all(record.uncounted.map(name => this.modules.uncounted(record, name)))
    for (const [index, name] of record.uncounted.entries()) {
      const module = compiled[index]
      if (!module || module.digest !== this.records.compiled[moduleKey(record, name)])
        return name === record.file ? 'it compiles to other code' : `${this.modules.describe(name)} changed`
      imports.set(name, module.imports)
    }
    return undefined
  }

  private async changedImport(compiledIn: CompileTarget, imports: Imports): Promise<string | undefined> {
    for (const [name, list] of imports) {
      const before = new Map(this.records.resolved[moduleKey(compiledIn, name)])
      for (const [specifier, resolution] of await this.modules.resolve(compiledIn, name, list)) {
        // A new import needs no check: it stands in changed code, and this test file ran no code that changed.
        if (before.has(specifier) && before.get(specifier) !== targetOf(resolution, this.tree))
          return `the import of ${specifier} in ${this.modules.describe(name)} finds another file`
      }
    }
    return undefined
  }

  /**
   * Returns a reason to run if the test file can see that a module's exports were reordered. Vite lists the keys of
   * `import * as` in the order of the exports.
   */
  private async seenExportOrder(
    record: TestFileRecord,
    imports: Imports,
    reordered: string[],
  ): Promise<string | undefined> {
    if (!reordered.length) return undefined
    const targetsOf = async (name: string, kind: Import['kind']): Promise<string[]> => {
      const list = imports.get(name) ?? []
      const resolutions = await this.modules.resolve(record, name, list)
      return list.flatMap(item => (item.kind === kind && resolutions.get(item.specifier)?.module) || [])
    }
    const seen = new Set(record.seesAnyExports ? reordered : [])
    for (const name of imports.keys()) for (const target of await targetsOf(name, 'namespace')) seen.add(target)
    for (const name of seen) for (const target of await targetsOf(name, 'star')) seen.add(target)
    const module = reordered.find(name => seen.has(name))
    return module && `it can list the exports of ${this.modules.describe(module)}, whose order changed`
  }
}
