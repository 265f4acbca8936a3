// Whether some records have together run all of the tests.
import type { Vitest } from 'vitest/node'
import { groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import {
  leavesProjectOut,
  listTestFiles,
  PROJECT_FILTER,
  testFileKey,
  type TestFileRun,
} from '../../platform/vitest/partial-run'
import type { Run } from '../../record/model/run'

export type TestsThatRan = Pick<Run, 'testFiles' | 'filter'>

/** A test file has run if any record ran it. One that has been added to this suite since has not. */
export async function testsThatRan(runs: Run[], ctx: Vitest): Promise<TestsThatRan> {
  const isThisSuite = ({ root, countedWith }: Run): boolean =>
    !relativePath(root, ctx.config.root) && !countedWith['--exclude'] && !countedWith['--dir']
  const suite = runs.some(isThisSuite) ? await listTestFiles(ctx, new Set()) : []
  const recorded = runs.flatMap(({ testFiles }) => testFiles)
  const known = new Set(recorded.map(({ file }) => file))
  const keyOf = ({ project, file }: TestFileRun): string => testFileKey(project, file)
  const byKey = groupBy([...recorded, ...suite.filter(({ file }) => !known.has(file))], keyOf)

  const hasEveryProject = !leavesProjectOut(ctx) && suite.every(file => byKey.get(keyOf(file))?.some(hasRun))
  const isMadeUpFor = (run: Run): boolean => run.filter === PROJECT_FILTER && isThisSuite(run) && hasEveryProject
  return {
    testFiles: Array.from(byKey.values(), own => own.find(hasRun) ?? own[0]!),
    filter: runs.find(run => run.filter && !isMadeUpFor(run))?.filter,
  }
}

const hasRun = (file: TestFileRun): boolean => file.hasRun
