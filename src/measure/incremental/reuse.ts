import type { Variant } from '../../compile/module/variant'
import type { TestFileHits } from '../collect/hit-collector'
import type { Resolution } from './current-modules'
import type { CountedModule, TestFileRecord } from './records'
import type { WorkingTree } from './working-tree'

/** A test file's record, with today's variants of its modules. */
export interface RecordWithVariants {
  record: TestFileRecord
  /** One variant for each entry of `record.counted`. */
  variants: Variant[]
}

/** The text that the records store for the target of an import. */
export const targetOf = (resolution: Resolution, tree: WorkingTree): string =>
  resolution.package ? `${resolution.module} in ${tree.nameOf(resolution.package)}` : resolution.module

/**
 * Renumbers the slots that each test hit, for a later version of the module. `origins` has the old slot of each.
 */
export function movedTests(origins: number[], tests: CountedModule['tests']): CountedModule['tests'] {
  return tests?.map(test => {
    const hitSlots = new Set([...test.statements, ...test.slots])
    return { ...test, statements: [], slots: origins.flatMap((origin, slot) => (hitSlots.has(origin) ? [slot] : [])) }
  })
}

/** What the test file's worker would have sent. `file` is its absolute path. */
export function toTestFileHits({ record, variants }: RecordWithVariants, file: string): TestFileHits {
  const modules = record.counted.map(({ counts, tests }, index) => {
    const variant = variants[index]!
    return { variant, hits: { counts, tests: tests?.map(test => ({ ...test, file })), slotsOf: variant.slotMap } }
  })
  return { testFiles: [file], project: record.project, modules }
}
