import type { Variant } from '../../compile/module/variant'
import type { Import } from '../../syntax/parsing/imports'
import type { CurrentModules } from './current-modules'
import { moduleKey, type Records, type TestFileRecord } from './records'
import { targetOf, type RecordWithVariants } from './reuse'
import type { SealedValues } from './sealed-values'
import type { WorkingTree } from './working-tree'

export interface RunEnd extends Pick<Records, 'settings' | 'shared'> {
  values: SealedValues
  tree: WorkingTree
  modules: CurrentModules
  /** The record of every test file, whether it was reused or has just run. */
  tests: RecordWithVariants[]
  /** The snapshot files of the test files that ran, which the run may have written. */
  snapshots: string[]
}

export async function nextRecords({
  settings,
  shared,
  values,
  tree,
  modules,
  tests,
  snapshots,
}: RunEnd): Promise<Records> {
  const stored = new Map<string, Variant>()
  const compiled: Records['compiled'] = {}
  const resolved: Records['resolved'] = {}

  async function addImports(record: TestFileRecord, name: string, imports: Import[]): Promise<void> {
    const key = moduleKey(record, name)
    if (resolved[key]) return
    const resolutions = await modules.resolve(record, name, imports)
    resolved[key] = Array.from(resolutions, ([specifier, resolution]) => [specifier, targetOf(resolution, tree)])
  }

  async function keep({ record, variants }: RecordWithVariants): Promise<TestFileRecord> {
    const keys = record.counted.map(({ id }) => moduleKey(record, id))
    // Only one outline is stored for each module, and counts are valid only with their own outline. So if a plugin
    // compiled a module in two ways, the later test file cannot be recorded.
    const fits = keys.every((key, index) => haveOneOutline(stored.get(key) ?? variants[index]!, variants[index]!))
    const mustRerunBecause = record.mustRerunBecause ?? (fits ? undefined : 'one of its modules compiled in two ways')
    if (mustRerunBecause)
      return { ...record, mustRerunBecause, counted: [], uncounted: [], dependencies: [], variables: [] }

    for (const [index, { id }] of record.counted.entries()) {
      stored.set(keys[index]!, variants[index]!)
      await addImports(record, id, variants[index]!.outline!.imports)
    }
    for (const name of record.uncounted) {
      const module = (await modules.uncounted(record, name))!
      compiled[moduleKey(record, name)] = module.digest
      await addImports(record, name, module.imports)
    }
    return record
  }

  const kept: TestFileRecord[] = []
  for (const test of tests) kept.push(await keep(test))

  const listing = { ...tree.listing }
  const named = new Set([...shared, ...kept.flatMap(({ file, dependencies }) => [file, ...dependencies])])
  const unlisted = new Map([...named].flatMap(name => (name in listing ? [] : [[name, tree.storedStateOf(name)]])))
  for (const name of snapshots) {
    if (name in listing) listing[name] = [tree.digestNow(name), '']
    else unlisted.set(name, [tree.digestNow(name), ''])
  }
  const variables = new Set(kept.flatMap(record => record.variables))
  return {
    settings,
    salt: values.salt,
    variables: Object.fromEntries(Array.from(variables, name => [name, values.ofVariable(name)])),
    shared,
    listing,
    unlisted: Object.fromEntries(unlisted),
    packages: tree.packages.contents,
    outlines: Object.fromEntries(Array.from(stored, ([key, { outline }]) => [key, outline!])),
    compiled,
    resolved,
    tests: kept,
  }
}

const haveOneOutline = (one: Variant, other: Variant): boolean =>
  one.id === other.id || JSON.stringify(one.outline) === JSON.stringify(other.outline)
