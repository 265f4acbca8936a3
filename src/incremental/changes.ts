// What has changed since the records were made, and whether that leaves any of them standing.
import { modulesIn, namesakesOf } from './namesakes'
import type { Records } from './records'
import type { WorkingTree } from './working-tree'

export interface Changes {
  /** Whether a file that a record names has another content now. */
  has: (name: string) => boolean
  /** Of the files that git lists. */
  listed: ListedChange[]
  /** A file that may take a module's place in an import, and that came or went. */
  namesake: string | undefined
}

export interface ListedChange {
  name: string
  how: 'changed' | 'was added' | 'was removed'
  /** `ignore` names it. */
  isIgnored: boolean
}

/** A test may import these, but Node and Vite read them too. */
const READ_BY_TOOLS = /(^|\/)(package\.json|[jt]sconfig[^/]*\.json|\.env[^/]*)$/

export function changesSince(records: Records, tree: WorkingTree, isIgnored: (name: string) => boolean): Changes {
  const before = new Map([
    ...Object.entries(records.unlisted),
    ...Object.entries(records.listing).map(([name, [digest]]) => [name, digest] as const),
  ])
  const has = (name: string): boolean => before.get(name) !== tree.digestOf(name)
  const names = new Set([...Object.keys(records.listing), ...Object.keys(tree.listing)])
  const listed = [...names].sort().flatMap((name): ListedChange[] => {
    const [was, is] = [Object.hasOwn(records.listing, name), name in tree.listing]
    if (was && is && !has(name)) return []
    return [{ name, how: !was ? 'was added' : is ? 'changed' : 'was removed', isIgnored: isIgnored(name) }]
  })
  const [earlier, now] = [new Set(records.namesakes), new Set(namesakesOf(records.tests, tree))]
  const namesake = [...earlier, ...now].find(name => earlier.has(name) !== now.has(name))
  return { has, listed, namesake }
}

export interface Present {
  settings: Record<string, string>
  shared: string[]
  /** Test files of this run and of the records, and their snapshots. No other test can depend on one unseen. */
  ownFiles: Set<string>
  /** `globalSetup` started a process, which may run any file. */
  hasBlindSetup: boolean
}

/** Why every test file has to run, if so. */
export function triggerOf(records: Records, changes: Changes, present: Present): string | undefined {
  const { settings, shared, ownFiles, hasBlindSetup } = present
  const file = [...shared, ...records.shared].find(changes.has)
  if (file) return `${file} changed, and every test depends on it`
  const setting = Object.keys({ ...settings, ...records.settings }).find(
    name => settings[name] !== records.settings[name],
  )
  if (setting) return `${setting} changed`

  const modules = modulesIn(records.tests)
  for (const { name, how, isIgnored } of changes.listed) {
    if (isIgnored || ownFiles.has(name)) continue
    if (READ_BY_TOOLS.test(name)) return `${name} ${how}`
    if (hasBlindSetup) return `${name} ${how}, and globalSetup starts a process that may use it`
    // A file that comes or goes can change what an import or a glob finds.
    if (how !== 'changed') return `${name} ${how}`
    if (!modules.has(name)) return `${name} changed, and no record explains it`
  }
  return changes.namesake && `${changes.namesake} came or went, and an import may find it`
}
