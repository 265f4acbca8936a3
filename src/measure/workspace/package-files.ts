// Sorts out the files of a workspace that no record holds.
import type { Vitest } from 'vitest/node'
import { getOrCreate, groupBy } from '../../platform/support/collections'
import { relativePath, tryRead } from '../../platform/support/files'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { listTestFiles } from '../../platform/vitest/partial-run'
import type { RecordedRun } from '../../record/formats/format'
import type { WorkspacePackage } from '../../record/model/packages'
import { isCodeFile } from '../../syntax/parsing/original'
import { filesIn } from '../records/unrecorded-sources'
import { TEST_NAME } from '../records/unseen-uses'
import { ownVitestOf, type Workspace } from './workspace'

export function recordsByPackage(records: RecordedRun[], workspace: Workspace): Map<WorkspacePackage, RecordedRun[]> {
  const byPackage = new Map<WorkspacePackage, RecordedRun[]>()
  for (const record of records)
    for (const one of workspace.packagesOf(record.run)) getOrCreate(byPackage, one, () => []).push(record)
  return byPackage
}

/** The packages that have a selected source, and tests for Vitest. Jest's or Playwright's leave no record. */
export async function packagesWithTests(
  ctx: Vitest,
  workspace: Workspace,
  listing: Set<string>,
  selection: FileSelection,
): Promise<WorkspacePackage[]> {
  const code = groupBy([...listing].filter(isCodeFile), workspace.packageOf)
  const ofProjects = ctx.config.projects && (await listTestFiles(ctx, new Set()))
  const inProjects = new Set(ofProjects?.map(({ file }) => workspace.packageOf(file)))
  function hasTests(one: WorkspacePackage): boolean {
    if (ofProjects) return inProjects.has(one)
    const tests = code.get(one)!.filter(file => TEST_NAME.test(`/${relativePath(one.folder, file)}`))
    return tests.length > 0 && (!!ownVitestOf(one) || tests.some(file => /['"]vitest['"]/.test(tryRead(file) ?? '')))
  }
  return workspace.packages.filter(one => code.get(one)?.some(selection.measures) && hasTests(one))
}

export interface OtherFiles {
  /** The root's patterns select them, and no test loads them. */
  untested: string[]
  /** The config of their package does not measure them. */
  leftOut: string[]
  /** Their package has a record that does not know them. */
  newSources: string[]
  newTests: string[]
}

export async function otherFiles(
  records: RecordedRun[],
  workspace: Workspace,
  listing: Set<string>,
  selection: FileSelection,
): Promise<OtherFiles> {
  const others: OtherFiles = { untested: [], leftOut: [], newSources: [], newTests: [] }
  const [known, expected] = [filesIn(records), new Set(await selection.listExpected())]
  const [unloaded, leftOut] = (['unloaded', 'leftOut'] as const).map(
    key => new Set(records.flatMap(({ origin }) => origin[key] ?? [])),
  ) as [Set<string>, Set<string>]
  const recorded = recordsByPackage(records, workspace)

  function kindOf(file: string): keyof OtherFiles | false {
    const one = workspace.packageOf(file)
    const own = recorded.get(one) ?? []
    if (!own.length || unloaded.has(file)) return expected.has(file) && 'untested'
    const hasOwnConfig = one !== workspace.top && own.some(({ run }) => run.root === one.folder)
    if (!hasOwnConfig) return expected.has(file) && 'newSources'
    // A record lists neither hidden files nor those of an unknown type.
    const name = `/${relativePath(one.folder, file)}`
    if (leftOut.has(file) || !isCodeFile(file) || name.includes('/.')) return 'leftOut'
    return TEST_NAME.test(name) ? 'newTests' : selection.measures(file) && 'newSources'
  }
  for (const file of new Set([...expected, ...listing])) {
    const kind = !known.has(file) && kindOf(file)
    if (kind) others[kind].push(file)
  }
  return others
}
