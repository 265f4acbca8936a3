import { basename } from 'node:path'
import { groupBy, mapValues } from '../../platform/support/collections'
import { testFileKey } from '../../platform/vitest/partial-run'
import type { RecordedRun } from '../../record/formats/format'
import { joinResults } from '../../record/formats/join'
import type { FileResult } from '../../record/model/file-result'
import type { PackagesOfRun, PackageSuite, PackageTests, WorkspacePackage } from '../../record/model/packages'
import type { Run } from '../../record/model/run'
import { suiteOf } from '../records/whole-suite'
import { builtPackagesOf } from './edits'
import { Workspace } from './workspace'

/** For one run of Vitest, if its root is that of a workspace. */
export async function packagesOfOneRun(run: Run): Promise<PackagesOfRun | undefined> {
  const workspace = await Workspace.at(run.root)
  const { packages, packageOf } = workspace
  return packages.length ? { packageOf, tests: whichRan([run], workspace), suites: [], leftOut: [] } : undefined
}

function whichRan(runs: Run[], workspace: Workspace): Map<WorkspacePackage, PackageTests> {
  const files = runs.flatMap(({ root, testFiles, filter }) => {
    const own = workspace.packageOf(root)
    return testFiles.map(one => ({
      ...one,
      filter,
      owner: own === workspace.top ? workspace.packageOf(one.file) : own,
    }))
  })
  const tests = new Map<WorkspacePackage, PackageTests>()
  for (const [owner, own] of groupBy(files, ({ owner }) => owner)) {
    const whole = new Set(
      own.flatMap(({ project, file, hasRun, filter }) => (hasRun && !filter ? testFileKey(project, file) : [])),
    )
    const isWhole = own.every(({ project, file }) => whole.has(testFileKey(project, file)))
    if (own.some(({ hasRun }) => hasRun)) tests.set(owner, isWhole ? 'ran' : 'partly ran')
  }
  return tests
}

export function testsByPackage(
  given: RecordedRun[],
  carried: RecordedRun[],
  workspace: Workspace,
): Map<WorkspacePackage, PackageTests> {
  const ofRecords = (records: RecordedRun[]) =>
    whichRan(
      records.map(({ run }) => run),
      workspace,
    )
  const tests = ofRecords(given)
  for (const one of ofRecords(carried).keys()) tests.set(one, tests.has(one) ? 'partly carried' : 'carried')
  return tests
}

/** Call it before the records are joined, which adds to their hits. */
export function packageSuites(records: RecordedRun[], workspace: Workspace): PackageSuite[] {
  const inPackages = records.filter(
    ({ run, origin }) => origin.limits && workspace.packageOf(run.root) !== workspace.top,
  )
  return [...groupBy(inPackages, ({ run }) => workspace.packageOf(run.root))].flatMap(([{ name }, own]) => {
    const suites = [...groupBy(own, record => suiteOf(record, workspace.top.folder)).values()]
    return suites.map(shards => {
      const { run, origin } = shards[0]!
      const which = [basename(origin.config ?? ''), ...(run.projects ?? [])].join(' ').trim()
      const parts = shards.map(({ run: { files, gaps } }) => ({
        gaps,
        files: new Map(origin.limits!.thresholds.length ? Array.from(files, ([path, one]) => [path, copyOf(one)]) : []),
      }))
      const testFiles = shards.flatMap(shard => shard.run.testFiles).filter(({ hasRun }) => hasRun || !run.shard)
      return {
        name: suites.length > 1 ? `${name} (${which})` : name,
        limits: origin.limits!,
        run: { ...run, ...joinResults(parts), testFiles, shard: undefined },
      }
    })
  })
}

/** Joining replaces the entries of a result's tables, and changes none of them. */
function copyOf({ data: { path, ...tables }, untested, rowless }: FileResult): FileResult {
  const copies = mapValues<object, object>(tables, table => ({ ...table })) as typeof tables
  return { data: { path, ...copies }, untested, rowless }
}

export function sharedSourcesOf(
  run: Run,
  records: RecordedRun[],
  workspace: Workspace,
  listing: Set<string>,
): string[] {
  const used = new Set(records.flatMap(({ origin }) => origin.used?.map(({ file }) => file) ?? []))
  const built = workspace.withDependencies(records.flatMap(record => builtPackagesOf(record, workspace, listing)))
  // Without `perTest`, a package's own tests are not on record either.
  const untraced = new Set(records.flatMap(({ run }) => (run.catalog ? [] : [...run.files.keys()])))
  return [...run.files.keys()].filter(
    file => used.has(file) || untraced.has(file) || built.has(workspace.packageOf(file)),
  )
}
