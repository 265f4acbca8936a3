import type { Variant } from '../compile/variant'
import { getOrCreate } from '../support/collections'
import type { CurrentModules } from './current-modules'
import { namesakesOf } from './namesakes'
import { moduleKey, type Records } from './records'
import type { Reused } from './reuse'
import type { WorkingTree } from './working-tree'

export interface RunEnd extends Pick<Records, 'settings' | 'shared'> {
  tree: WorkingTree
  modules: CurrentModules
  /** Of every test file, reused or new. */
  tests: Reused[]
  /** Of the test files that ran, and that may have written them. */
  snapshots: string[]
}

export async function nextRecords({ settings, shared, tree, modules, tests, snapshots }: RunEnd): Promise<Records> {
  const listing = { ...tree.listing }
  const unlisted = new Map<string, string>()
  const records: Records = {
    settings,
    shared,
    listing,
    unlisted: {},
    namesakes: [],
    outlines: {},
    virtual: {},
    tests: [],
  }
  const remember = (name: string): unknown =>
    name in tree.listing || getOrCreate(unlisted, name, () => tree.digestOf(name))

  const stored = new Map<string, Variant>()
  shared.forEach(remember)
  for (const { record, variants } of tests) {
    const keys = record.counted.map(({ id }) => moduleKey(record, id))
    // Counts mean something only beside their own outline, and a plugin may compile one module in two ways.
    const fits = keys.every((key, index) => haveOneOutline(stored.get(key) ?? variants[index]!, variants[index]!))
    if (!fits) record.doubt ??= 'one of its modules compiled in two ways'
    if (record.doubt) {
      records.tests.push({
        ...record,
        counted: record.counted.map(({ id }) => ({ id, counts: '' })),
        read: [],
        virtual: [],
      })
      continue
    }
    records.tests.push(record)
    for (const name of [record.file, ...record.loaded, ...record.read]) remember(name)
    for (const id of record.virtual) records.virtual[moduleKey(record, id)] = await modules.virtualDigest(record, id)
    keys.forEach((key, index) => stored.set(key, variants[index]!))
  }

  for (const [key, { outline }] of stored) records.outlines[key] = outline!
  for (const name of snapshots) {
    const digest = tree.digestNow(name)
    if (name in tree.listing) listing[name] = [digest, '']
    else unlisted.set(name, digest)
  }
  return { ...records, unlisted: Object.fromEntries(unlisted), namesakes: namesakesOf(records.tests, tree) }
}

const haveOneOutline = (one: Variant, other: Variant): boolean =>
  one.id === other.id || JSON.stringify(one.outline) === JSON.stringify(other.outline)
