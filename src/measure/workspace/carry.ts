// Takes the stored records of the suites that did not run, where they are sure to be what a run would give.
import { existsSync } from 'node:fs'
import { UserError } from '../../platform/support/errors'
import { relativePath } from '../../platform/support/files'
import { listed, shortName } from '../../platform/support/text'
import { testFileKey } from '../../platform/vitest/partial-run'
import type { RecordedRun } from '../../record/formats/format'
import type { WorkspacePackage } from '../../record/model/packages'
import { keepingFiles } from '../../record/model/run'
import type { Freshness } from '../records/freshness'
import { suiteOf } from '../records/whole-suite'
import type { WorkspaceEdits } from './edits'
import type { RecordStore, StoredRecord } from './record-store'
import type { Workspace } from './workspace'

export interface Carried {
  records: RecordedRun[]
  /** For each package that had to run, the words that follow "as". */
  refused: Map<WorkspacePackage, string>
}

export interface CarrySources {
  workspace: Workspace
  store: RecordStore
  freshness: Freshness
  /** Undefined if a shallow clone lacks the commit. */
  edits: WorkspaceEdits | undefined
}

export async function carry(
  commit: string,
  stored: StoredRecord[],
  given: RecordedRun[],
  { workspace, store, freshness, edits }: CarrySources,
): Promise<Carried> {
  const root = workspace.top.folder
  const carried: Carried = { records: [], refused: new Map() }
  const suites = new Set(given.map(record => suiteOf(record, root)))
  function whyOutdated(record: RecordedRun): string | undefined {
    if (!edits) return `this shallow clone lacks ${shortName(commit)}, which "git fetch origin ${commit}" gets`
    const stale = (): string => listed(freshness.staleFiles(record).map(file => relativePath(root, file)))
    return edits.whyOutdated(record) ?? (stale() ? `${stale()} changed` : undefined)
  }

  for (const entry of stored.filter(({ suite, root }) => !suites.has(suite) && existsSync(root))) {
    try {
      const record = withOwnFiles(await store.read(entry), workspace)
      const left = testFilesLeft(record, given)
      if (record.run.testFiles.length && !left.length) continue
      const reason = whyOutdated(record)
      if (!reason) carried.records.push(record)
      else for (const file of left) carried.refused.set(workspace.packageOf(file), reason)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      carried.refused.set(workspace.packageOf(entry.root), `its stored record cannot be read (${error.message})`)
    }
  }
  return carried
}

/** The test files that a stored record ran, that still exist, and that no given record has taken over. */
function testFilesLeft({ run }: RecordedRun, given: RecordedRun[]): string[] {
  // Projects have names only in the config that lists them.
  const taken = new Set(
    given.flatMap(({ run: { root, testFiles } }) =>
      testFiles.map(({ project, file }) => (root === run.root ? testFileKey(project, file) : file)),
    ),
  )
  return run.testFiles.flatMap(({ project, file }) =>
    existsSync(file) && !taken.has(file) && !taken.has(testFileKey(project, file)) ? file : [],
  )
}

/** A run at the top lists the untested files of other packages too. Those packages speak for them. */
function withOwnFiles(record: RecordedRun, workspace: Workspace): RecordedRun {
  const { run } = record
  const own = new Set(workspace.packagesOf(run))
  if (workspace.packageOf(run.root) !== workspace.top) return record
  const isLoaded = (file: string): boolean => run.files.has(file) && !run.files.get(file)!.untested
  return { ...record, run: keepingFiles(run, file => isLoaded(file) || own.has(workspace.packageOf(file))) }
}
