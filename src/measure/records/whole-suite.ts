// Whether some records have together run all of the tests.
import type { Vitest } from 'vitest/node'
import { groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import { listTestFiles, selectedProjects, testFileKey, type TestFileRun } from '../../platform/vitest/partial-run'
import type { RecordedRun } from '../../record/formats/format'
import type { Run } from '../../record/model/run'

/** Records have the same key when they are shards or repeats of one suite. */
export function suiteOf({ run, origin: { config } }: RecordedRun, root: string): string {
  const { projects, countedWith } = run
  const place = [relativePath(root, run.root), config && relativePath(run.root, config)]
  return JSON.stringify([...place, projects, countedWith['--dir'], countedWith['--exclude']])
}

/** Returns an error for each suite that lacks a shard. */
export function missingShards(records: RecordedRun[], root: string): string[] {
  const sharded = records.filter(({ run }) => run.shard)
  return [...groupBy(sharded, one => `${one.run.shard!.count} ${suiteOf(one, root)}`).values()].flatMap(shards => {
    const { name, run } = shards[0]!
    const { count } = run.shard!
    const present = new Set(shards.map(other => other.run.shard!.index))
    const missing = Array.from({ length: count }, (_, index) => index + 1).filter(index => !present.has(index))
    const names = listed(missing.map(index => `${index}/${count}`))
    return names ? `${name} is one shard, and the record of shard ${names} is missing. Give check all of them.` : []
  })
}

type TestsThatRan = Pick<Run, 'testFiles' | 'filter' | 'projects'>

/** A test file has run if any record ran it. One that has been added to this suite since has not. */
export async function testsThatRan(runs: Run[], ctx: Vitest): Promise<TestsThatRan> {
  const ofThisRoot = runs.filter(({ root }) => !relativePath(root, ctx.config.root))
  const isThisSuite = ofThisRoot.some(({ countedWith }) => !countedWith['--exclude'] && !countedWith['--dir'])
  const configured = isThisSuite ? await listTestFiles(ctx, new Set()) : []
  const recorded = runs.flatMap(({ testFiles }) => testFiles)
  const [files, projects] = (['file', 'project'] as const).map(key => new Set(recorded.map(one => one[key])))

  const isSelection = ofThisRoot.length > 0 && ofThisRoot.every(run => run.projects)
  const suite = configured.filter(({ project }) => !isSelection || projects!.has(project))
  const isAllProjects = isThisSuite && suite.length === configured.length && !selectedProjects(ctx)
  const keyOf = ({ project, file }: TestFileRun): string => testFileKey(project, file)
  const byKey = groupBy([...recorded, ...suite.filter(({ file }) => !files!.has(file))], keyOf)
  return {
    testFiles: Array.from(byKey.values(), own => own.find(({ hasRun }) => hasRun) ?? own[0]!),
    filter: runs.find(run => run.filter)?.filter,
    projects: isSelection && !isAllProjects ? [...new Set(ofThisRoot.flatMap(run => run.projects!))].sort() : undefined,
  }
}
