// Works out what has changed since the records were made, and whether that makes every test file run.
import { describeChange, parseDependency } from './dependency-kinds'
import { splitModuleKey, type Records } from './records'
import type { WorkingTree } from './working-tree'

export interface Changes {
  /** Whether a dependency that a record names has another state now. */
  has: (name: string) => boolean
  /**
   * The changes to files that git lists, less those that `ignore` names. They matter only to code whose reads cannot be
   * observed.
   */
  listed: ListedChange[]
}

export interface ListedChange {
  name: string
  how: 'changed' | 'was added' | 'was removed'
}

export function changesSince(records: Records, tree: WorkingTree, isIgnored: (name: string) => boolean): Changes {
  const before = new Map([...Object.entries(records.unlisted), ...Object.entries(records.listing)])
  const has = (name: string): boolean => before.get(name)?.[0] !== tree.digestOf(name)
  const names = new Set([...Object.keys(records.listing), ...Object.keys(tree.listing)])
  const listed = [...names].sort().flatMap((name): ListedChange[] => {
    const [was, is] = [Object.hasOwn(records.listing, name), name in tree.listing]
    if ((was && is && !has(name)) || isIgnored(name)) return []
    return [{ name, how: !was ? 'was added' : is ? 'changed' : 'was removed' }]
  })
  return { has, listed }
}

export interface CurrentState {
  settings: Record<string, string>
  shared: string[]
  /** The test files and their snapshots. A change to one of them is taken to matter to that test file alone. */
  testFiles: Set<string>
  /** `globalSetup` did something that cannot be observed, so it may have read any file. */
  hasUnobservableSetup: boolean
  /**
   * The name of a plugin that transforms modules after they have their counters, if there is one. Its output is not
   * compared between runs, and it may read any file.
   */
  lateCompiler: string | undefined
}

/** Why every test file has to run, if so. */
export function triggerOf(records: Records, changes: Changes, present: CurrentState): string | undefined {
  const { settings, shared, testFiles, hasUnobservableSetup, lateCompiler } = present
  // Files are checked before settings, because "vitest.config.ts changed" tells the user more than the option that it
  // changed.
  const dependency = [...records.shared, ...shared.filter(name => !isProbe(name))].find(changes.has)
  if (dependency) return `${describeChange(dependency)}, and every test depends on it`
  const setting = Object.keys({ ...settings, ...records.settings }).find(
    name => settings[name] !== records.settings[name],
  )
  if (setting) return `${setting} changed`
  const unseen = hasUnobservableSetup && changes.listed.find(({ name }) => !testFiles.has(name))
  if (unseen) return `${unseen.name} ${unseen.how}, and globalSetup starts a process or addon that may use it`
  if (!lateCompiler) return undefined
  const modules = new Set(
    [...Object.keys(records.outlines), ...Object.keys(records.compiled)].map(key => splitModuleKey(key)[1]),
  )
  const other = changes.listed.find(({ name }) => !modules.has(name) && !testFiles.has(name))
  return other && `${other.name} ${other.how}, and the plugin ${lateCompiler} may read it`
}

/**
 * Whether a dependency is only on a path's existence or metadata. Vite may still be looking for configs while
 * `globalSetup` is observed, so such a dependency can be new without anything having changed.
 */
const isProbe = (dependency: string): boolean => /^(existence|metadata)$/.test(parseDependency(dependency)[1] ?? '')
