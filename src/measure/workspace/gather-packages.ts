// Completes the records of a workspace's packages with those that can be carried.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import type { Vitest } from 'vitest/node'
import { nearestAncestor } from '../../platform/git/ancestors'
import type { Checkout } from '../../platform/git/checkout'
import { editedNames, listedFiles } from '../../platform/git/edited-files'
import { messageOf, quietly } from '../../platform/support/errors'
import { realPath, slash } from '../../platform/support/files'
import { shortName } from '../../platform/support/text'
import type { FileSelection } from '../../platform/vitest/file-selection'
import type { RecordedRun } from '../../record/formats/format'
import type { Freshness } from '../records/freshness'
import { carry, type Carried } from './carry'
import { WorkspaceEdits } from './edits'
import { packagesWithTests, recordsByPackage } from './package-files'
import type { RecordStore, StoredRecord } from './record-store'
import { Workspace } from './workspace'

const RUN_THEM = 'Run them with the coverage reporter "record".'

export interface PackageSources {
  ctx: Vitest
  selection: FileSelection
  checkout: Checkout
  freshness: Freshness
  /** Absent without `baseline`. */
  store: RecordStore | undefined
  /** Whether a path holds reports, records or baselines. */
  isData: (path: string) => boolean
}

export interface GatheredPackages {
  workspace: Workspace
  /** The files that git does not ignore. */
  listing: Set<string>
  carried: RecordedRun[]
  carriedFrom?: string
  /** One for each package that had to run, and did not. */
  errors: string[]
}

/** Returns undefined if the records are not by package: they are all of whole runs at the root, and none is stored. */
export async function gatherPackages(
  given: RecordedRun[],
  sources: PackageSources,
): Promise<GatheredPackages | undefined> {
  const { ctx, selection, checkout, freshness, store, isData } = sources
  const { root } = ctx.config
  const stored = store ? nearestStored(store, checkout) : new Map<string, StoredRecord[] | string>()
  const storedRoots = [...stored.values()].flatMap(list => (typeof list === 'string' ? [] : list.map(one => one.root)))
  const workspace = await Workspace.at(root, [...given.map(({ run }) => run.root), ...storedRoots])
  const isOfPackage = ({ run }: RecordedRun): boolean =>
    !!run.projects || workspace.packageOf(run.root) !== workspace.top
  if (!workspace.packages.length || !(stored.size || given.some(isOfPackage))) return undefined

  const pathOf = (name: string): string => slash(resolve(root, name))
  const git = quietly(() => checkout.git)
  const names = git
    ? listedFiles(git, root, '--cached', '--others')
    : globSync('**', { cwd: root, ignore: ['**/node_modules/**'] })
  const listing = new Set(names.map(pathOf).filter(existsSync))
  const withTests = await packagesWithTests(ctx, workspace, listing, selection)

  function outcomeOf({ records, refused }: Carried, whyNone: string, carriedFrom?: string): GatheredPackages {
    const recorded = recordsByPackage([...given, ...records], workspace)
    for (const one of withTests) if (!recorded.has(one) && !refused.has(one)) refused.set(one, whyNone)
    const errors = Array.from(refused, ([one, reason]) => {
      const subject = `${recorded.has(one) ? 'Some' : 'The'} tests of the package ${one.name}`
      return `${subject} left no record, and their earlier result cannot be carried, as ${reason}. ${RUN_THEM}`
    })
    return { workspace, listing, carried: records, carriedFrom: records[0] && carriedFrom, errors }
  }
  function editsSince(commit: string): WorkspaceEdits | undefined {
    const edited = editedNames(git!, root, commit)
    if (!edited) return undefined
    for (const name of listedFiles(git!, root, '--others'))
      if (!isData(realPath(pathOf(name)))) edited.set(name, 'was added')
    return new WorkspaceEdits(
      workspace,
      freshness,
      listing,
      new Map(Array.from(edited, ([name, kind]) => [pathOf(name), kind])),
    )
  }

  let best: GatheredPackages | undefined
  for (const [commit, list] of stored) {
    const parts = { workspace, store: store!, freshness, edits: editsSince(commit) }
    const outcome =
      typeof list === 'string'
        ? outcomeOf({ records: [], refused: new Map() }, list)
        : outcomeOf(await carry(commit, list, given, parts), `the baseline of ${shortName(commit)} has none`, commit)
    if (!outcome.errors.length) return outcome
    if (!best || outcome.errors.length < best.errors.length) best = outcome
  }
  const whyNone = store ? 'no baseline of this commit or an earlier one has it' : 'coverage.istanbul.baseline is off'
  return best ?? outcomeOf({ records: [], refused: new Map() }, whyNone)
}

/**
 * The records of the stored commits that are nearest to the merge base and to HEAD, or what is wrong with them. A task
 * runner compares with the first, but a commit may have been tested since.
 */
function nearestStored(store: RecordStore, checkout: Checkout): Map<string, StoredRecord[] | string> {
  const commits = store.commits()
  const starts = commits.size ? [quietly(() => checkout.base.mergeBase), checkout.git.commitOf('HEAD')] : []
  const nearest = starts.flatMap(
    start => (start && nearestAncestor(checkout.git, start, one => commits.has(one))) || [],
  )
  return new Map(
    nearest.map(({ commit }): [string, StoredRecord[] | string] => {
      try {
        return [commit, store.recordsOf(commit)]
      } catch (error) {
        return [commit, messageOf(error)]
      }
    }),
  )
}
