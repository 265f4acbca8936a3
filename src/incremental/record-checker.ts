// Whether one test file's record still holds.
import { carryOver, type Outline } from '../model/outline'
import { addCounts } from '../model/slots'
import { getOrCreate } from '../support/collections'
import type { Import } from '../syntax/imports'
import { describeChange } from './aspects'
import type { Changes } from './changes'
import type { CurrentModules } from './current-modules'
import { moduleKey, type CountedModule, type Records, type TestFileRecord } from './records'
import { movedTo, targetOf, type Reused } from './reuse'
import type { WorkingTree } from './working-tree'

/** By the name of a module, what it imports today. */
type Imports = Map<string, Import[]>

export class RecordChecker {
  /** Test files that only import a module have the same counts in it. */
  private readonly carried = new Map<string, Map<string, number[] | string>>()

  constructor(
    private readonly records: Records,
    private readonly changes: Changes,
    private readonly modules: CurrentModules,
    private readonly tree: WorkingTree,
  ) {}

  /** The record brought up to date, or why its test file has to run. */
  async check(record: TestFileRecord): Promise<Reused | string> {
    const early = record.doubt ?? this.changedFile(record)
    if (early) return early

    const reused: Reused = { record: { ...record, counted: [] }, variants: [] }
    const imports: Imports = new Map()
    const reordered: string[] = []
    for (const module of record.counted) {
      const key = moduleKey(record, module.id)
      const before = this.records.outlines[key]!
      const variant = await this.modules.counted(record, module.id, before)
      if (!variant) return `${this.modules.describe(module.id)} changed`
      const origins = this.originsNow(key, module, before, variant.outline!)
      if (typeof origins === 'string') return origins
      reused.record.counted.push(movedTo(origins, module))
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

  private originsNow(key: string, { id, counts }: CountedModule, before: Outline, after: Outline): number[] | string {
    const byCounts = getOrCreate(this.carried, key, () => new Map<string, number[] | string>())
    return getOrCreate(byCounts, counts, () => {
      const carried = carryOver(before, after, addCounts([], counts))
      if ('origins' in carried) return carried.origins
      const [file, { line }] = [this.modules.describe(id), carried.changed]
      return line ? `it calls ${file}:${line}, which changed` : `${file} changed at its top level`
    })
  }

  /** Adds the imports of those that are the same. */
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

  private async changedImport(record: TestFileRecord, imports: Imports): Promise<string | undefined> {
    for (const [name, list] of imports) {
      const before = new Map(this.records.resolved[moduleKey(record, name)])
      for (const [specifier, resolution] of await this.modules.resolve(record, name, list)) {
        // One that is new stands in code that did not run.
        if (before.has(specifier) && before.get(specifier) !== targetOf(resolution, this.tree))
          return `the import of ${specifier} in ${this.modules.describe(name)} finds another file`
      }
    }
    return undefined
  }

  /** Vite lists the keys of a module's namespace object in the order of its exports. */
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
