import type { Variant } from '../../compile/module/variant'
import { withoutQuery } from '../../platform/support/files'
import type { TestFileHits } from '../collect/hit-collector'
import type { UsedPaths } from '../trace/in-worker'
import type { Resolution } from './current-modules'
import { parseDependency, type DependencyKind } from './dependency-kinds'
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
    const hitSlots = new Set(test.slots)
    return { ...test, slots: origins.flatMap((origin, slot) => (hitSlots.has(origin) ? [slot] : [])) }
  })
}

/** What the test file's worker would have sent. `file` is its absolute path. */
export function toTestFileHits({ record, variants }: RecordWithVariants, file: string): TestFileHits {
  const modules = record.counted.map(({ counts, tests }, index) => {
    const hits = { counts, tests: tests?.map(({ slots, ...test }) => ({ test: { ...test, file }, slots })) }
    return { variant: variants[index]!, hits }
  })
  return { testFiles: [file], project: record.project, modules }
}

/** The paths of the trace that the test file's worker would have sent. */
export function toUsedPaths(
  { dependencies, counted, uncounted, mayUse }: TestFileRecord,
  tree: WorkingTree,
): UsedPaths {
  const pathsOf = (...kinds: (DependencyKind | undefined)[]): string[] =>
    dependencies.map(parseDependency).flatMap(([name, kind]) => (kinds.includes(kind) ? tree.pathOf(name) : []))
  return {
    loaded: [...counted.map(({ id }) => id), ...uncounted].map(name => tree.pathOf(withoutQuery(name))),
    read: pathsOf(undefined, 'package'),
    probed: pathsOf('existence', 'metadata'),
    searched: pathsOf('entries', 'descendants'),
    copied: mayUse === 'any file' ? [tree.top] : [],
  }
}
