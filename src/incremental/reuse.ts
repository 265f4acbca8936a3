// Whether one test file's record still holds.
import { isCSSRequest } from 'vitest/node'
import type { Delivery } from '../collect/hit-collector'
import type { Variant } from '../compile/variant'
import { carryOver, type Outline } from '../model/outline'
import { addCounts } from '../model/slots'
import { getOrCreate } from '../support/collections'
import { withoutQuery } from '../support/files'
import { describeChange } from './aspects'
import type { Changes } from './changes'
import type { CurrentModules } from './current-modules'
import { moduleKey, type CountedModule, type Records, type TestFileRecord } from './records'

/** A record in terms of today's modules. */
export interface Reused {
  record: TestFileRecord
  /** One for each of its counted modules. */
  variants: Variant[]
}

export class RecordChecker {
  /** Test files that only import a module have the same counts in it. */
  private readonly carried = new Map<string, Map<string, number[] | string>>()

  constructor(
    private readonly records: Records,
    private readonly changes: Changes,
    private readonly modules: CurrentModules,
  ) {}

  /** The record brought up to date, or why its test file has to run. */
  async check(record: TestFileRecord): Promise<Reused | string> {
    const reason = record.doubt ?? this.changedFile(record) ?? (await this.changedVirtualModule(record))
    if (reason) return reason
    const counted: CountedModule[] = []
    const variants: Variant[] = []
    for (const module of record.counted) {
      const key = moduleKey(record, module.id)
      const before = this.records.outlines[key]!
      const variant = await this.modules.variant(record, module.id, before)
      if (!variant) return `${withoutQuery(module.id)} changed`
      const slots = this.slotsNow(key, module, before, variant.outline!)
      if (typeof slots === 'string') return slots
      counted.push(moved(module, slots))
      variants.push(variant)
    }
    return { record: { ...record, counted }, variants }
  }

  private changedFile({ file, loaded, read, sees }: TestFileRecord): string | undefined {
    const changed = [file, ...loaded, ...read].find(this.changes.has)
    if (changed) return changed === file ? 'it changed' : describeChange(changed)
    const seen =
      sees && this.changes.listed.find(({ name, isIgnored }) => (sees === 'styles' ? isCSSRequest(name) : !isIgnored))
    return seen ? `${seen.name} ${seen.how}, and it may use that unseen` : undefined
  }

  private async changedVirtualModule(record: TestFileRecord): Promise<string | undefined> {
    for (const id of record.virtual) {
      const before = this.records.virtual[moduleKey(record, id)]
      if (before !== (await this.modules.virtualDigest(record, id))) return `the module ${id.replace('\0', '')} changed`
    }
    return undefined
  }

  private slotsNow(key: string, { id, counts }: CountedModule, before: Outline, after: Outline): number[] | string {
    return getOrCreate(
      getOrCreate(this.carried, key, () => new Map()),
      counts,
      () => {
        const carried = carryOver(before, after, addCounts([], counts))
        if ('origins' in carried && before.exportOrder !== after.exportOrder) return `the exports of ${id} moved`
        if ('origins' in carried) return carried.origins
        const { line } = carried.changed
        return line
          ? `it calls ${withoutQuery(id)}:${line}, which changed`
          : `${withoutQuery(id)} changed at its top level`
      },
    )
  }
}

function moved(module: CountedModule, origins: number[]): CountedModule {
  const before = addCounts([], module.counts)
  const tests = module.tests?.map(test => {
    const raised = new Set([...test.statements, ...test.slots])
    return { ...test, statements: [], slots: origins.flatMap((origin, slot) => (raised.has(origin) ? [slot] : [])) }
  })
  return { id: module.id, counts: Array.from(origins, origin => before[origin] ?? 0).join(), tests }
}

/** What the test file's worker would have sent. `file` is its absolute path. */
export function toDelivery({ record, variants }: Reused, file: string): Delivery {
  const modules = record.counted.map(({ counts, tests }, index) => {
    const variant = variants[index]!
    return { variant, hits: { counts, tests: tests?.map(test => ({ ...test, file })), slotsOf: variant.slotMap } }
  })
  return { testFiles: [file], project: record.project, modules }
}
