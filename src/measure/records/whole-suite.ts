// Whether some records have together run all of the tests.
import type { Vitest } from 'vitest/node'
import { groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { listTestFiles, selectedProjects, testFileKey, type TestFileRun } from '../../platform/vitest/partial-run'
import type { Run } from '../../record/model/run'

export type TestsThatRan = Pick<Run, 'testFiles' | 'filter' | 'projects'>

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
