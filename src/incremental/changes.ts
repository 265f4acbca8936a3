// What has changed since the records were made, and whether that leaves any of them standing.
import { describeChange, parseDependency } from './dependency-kinds'
import { splitModuleKey, type Records } from './records'
import type { WorkingTree } from './working-tree'

export interface Changes {
  /** Whether a dependency that a record names has another state now. */
  has: (name: string) => boolean
  /** Of the files that git lists, less those that `ignore` names. They matter to code whose reads cannot be seen. */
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
  /** With their snapshots. Nothing but Vitest is taken to use them. */
  testFiles: Set<string>
  /** `globalSetup` may use any other file unseen. */
  hasUnobservableSetup: boolean
  /** A plugin that transforms covered modules after they have been compared, and may read any file for that. */
  lateCompiler: string | undefined
}

/** Why every test file has to run, if so. */
export function triggerOf(records: Records, changes: Changes, present: CurrentState): string | undefined {
  const { settings, shared, testFiles, hasUnobservableSetup, lateCompiler } = present
  // A file says more than the settings that come from it.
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

/** Vite may still be looking for configs while `globalSetup` is observed, so a probe that is new shows no change. */
const isProbe = (dependency: string): boolean => /^(existence|metadata)$/.test(parseDependency(dependency)[1] ?? '')
