// Asks the last coverage run which test files never entered the mutated code.
import { resolve } from 'node:path'
import { statsOf } from '../measure/trace/file-states'
import { lastRecordIn, readLastRun } from '../output/show/last-run'
import { listedFiles } from '../platform/git/edited-files'
import { Git } from '../platform/git/git'
import { quietly } from '../platform/support/errors'
import { isInside, slash } from '../platform/support/files'
import { isProse } from '../platform/support/prose'
import { testFileKey } from '../platform/vitest/partial-run'
import { readRecord } from '../record/formats/read-record'
import { functionKey, toPositionSpan } from '../record/model/istanbul-data'
import type { Run } from '../record/model/run'
import { bySpan, contains } from '../syntax/parsing/node'
import type { Mutant } from './mutants/mutant'
import type { MutationPlan } from './plan'
import type { ProjectFacts, TestFile } from './protocol'

/** Returns a function that tells whether a test file is known to reach no mutant. */
export async function idleByRecord(facts: ProjectFacts, plan: MutationPlan): Promise<(file: TestFile) => boolean> {
  const current = await currentRun(facts)
  const reaching = current && plan.mutants.map(mutant => testFilesIn(current.run, mutant, plan))
  if (!reaching?.every(files => files !== undefined)) return () => false
  const { run, edited } = current!
  const keys = new Set(reaching.flat())
  const ran = new Set(run.testFiles.flatMap(({ project, file, hasRun }) => (hasRun ? testFileKey(project, file) : [])))
  return ({ project, path }) =>
    ran.has(testFileKey(project, path)) && !keys.has(testFileKey(project, path)) && !edited.has(path)
}

/** The last run, if its tests passed in full, and only test files and prose have been saved since it began. */
async function currentRun(facts: ProjectFacts): Promise<{ run: Run; edited: Set<string> } | undefined> {
  const { root, reportsDirectory, setUp, testFiles } = facts
  const { id, made } = readLastRun(root, reportsDirectory) ?? {}
  const git = made && made.setUp === setUp ? quietly(() => Git.find(root)) : undefined
  if (!git) return undefined
  const edited = listedFiles(git, root, '--cached', '--others')
    .filter(name => !isProse(name))
    .map(name => slash(resolve(root, name)))
    .filter(path => !isInside(reportsDirectory, path) && (statsOf(path)?.ctimeMs ?? Infinity) >= made!.startedAt)
  const tests = new Set(testFiles.map(({ path }) => path))
  if (!edited.every(path => tests.has(path))) return undefined
  const { run } = (await readRecord(lastRecordIn(root), root).catch(() => undefined)) ?? {}
  const isWhole = run && run.id === id && run.testsEnd.hasPassed && !run.filter
  return isWhole ? { run, edited: new Set(edited) } : undefined
}

/** The test files that entered the innermost function around a mutant. Undefined if the run does not tell. */
function testFilesIn(
  { root, files, gaps, catalog }: Run,
  { file, start }: Mutant,
  plan: MutationPlan,
): string[] | undefined {
  const result = files.get(file)
  if (!result || result.unreported?.wrongPlaces || gaps.some(gap => 'file' in gap && gap.file === file))
    return undefined
  const at = plan.targets.find(({ path }) => path === file)!.original.lines.positionAt(start)
  const { id } =
    Object.entries(result.data.fnMap)
      .map(([id, { loc }]) => ({ id, ...toPositionSpan(loc) }))
      .filter(body => contains(body, at))
      .sort(bySpan)
      .at(-1) ?? {}
  if (id === undefined) return undefined
  if (!result.data.f[id]) return []
  return result.tests?.[functionKey(id)]
    ?.map(number => catalog!.tests[number]!)
    .map(test => testFileKey(test.project, resolve(root, test.file)))
}
