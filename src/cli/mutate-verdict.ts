// Joins the check of `mutate` to the verdict of the coverage run before it.
import { join } from 'node:path'
import {
  judgeSurvivors,
  MUTANTS,
  NO_COVERAGE_RUN,
  OUTDATED_COVERAGE_RUN,
  type MutantResults,
} from '../judge/checks/mutants'
import { verdictOf } from '../judge/checks/verdict'
import { TESTS } from '../judge/checks/whole-run'
import { writeMutationReports, type JudgedMutants } from '../mutate/output/reports'
import { countsOf } from '../mutate/output/summary'
import type { ProjectFacts } from '../mutate/protocol'
import { withDirectoryLock } from '../output/directory/lock'
import { readChecks } from '../output/reports/read-checks'
import { lastRecordIn, readLastRun, replaceLastVerdict } from '../output/show/last-run'
import { modifiedAt, relativePath } from '../platform/support/files'
import { readRecord } from '../record/formats/read-record'
import type { Check, RunVerdict } from '../record/model/check'
import { DATA_FILES } from '../record/model/report-names'

type Tried = NonNullable<JudgedMutants['tried']>

export function checksOf(tried: Tried | { error: string }, maxSurvivors: number | undefined): Check[] {
  return maxSurvivors === undefined ? [] : [judgeSurvivors('error' in tried ? tried : resultsOf(tried), maxSurvivors)]
}

function resultsOf({ run, summary }: Tried): MutantResults {
  const { undecided, 'not-tried': notTried } = countsOf(run)
  const survivors = summary.survivors.map(({ file, line }) => ({ file, line }))
  const outOfReach = run.outcomes.flatMap(({ status, mutant: { file, line } }) =>
    status === 'out-of-reach' ? { file: relativePath(run.facts.root, file), line } : [],
  )
  return {
    survivors,
    outOfReach,
    undecided,
    notTried,
    unparsed: run.plan.unparsed.map(({ file }) => file),
    doubt: run.base?.doubt,
  }
}

/** A run with a config for upstream writes no `checks.json`, so its verdict is only in the cache. */
export function earlierVerdict({ root, reportsDirectory }: ProjectFacts): RunVerdict | undefined {
  return readChecks(reportsDirectory) ?? readLastRun(root, reportsDirectory)?.verdict
}

/** Whether a source or a test has been added, saved or deleted since the earlier verdict. */
async function isOutdated({ root, reportsDirectory, sources, testFiles }: ProjectFacts): Promise<boolean> {
  const judgedAt = modifiedAt(join(reportsDirectory, DATA_FILES.checks)) ?? modifiedAt(lastRecordIn(root)) ?? Infinity
  const hasRecord = readLastRun(root, reportsDirectory)?.id !== undefined
  const last = hasRecord ? await readRecord(lastRecordIn(root), root).catch(() => undefined) : undefined
  const earlier = last ? [...last.run.files.keys(), ...last.run.testFiles.map(({ file }) => file)] : []
  const files = [...sources, ...testFiles.map(({ path }) => path), ...earlier]
  return files.some(file => (modifiedAt(file) ?? Infinity) > judgedAt)
}

/** Draws every report again with `own` in place of the check of an earlier `mutate`, and returns the new verdict. */
export function redraw(
  facts: ProjectFacts,
  own: Check[],
  tried: Tried | undefined,
  print: (line: string) => void,
): Promise<RunVerdict> {
  const { root, reportsDirectory: directory, reporters, hasGates } = facts
  return withDirectoryLock(directory, async () => {
    const earlier = earlierVerdict(facts)
    const ofCoverage = earlier?.checks.filter(({ name }) => name !== MUTANTS) ?? (hasGates ? [NO_COVERAGE_RUN] : [])
    const hasRun = ofCoverage.some(({ name }) => name === TESTS)
    const others = hasRun && (await isOutdated(facts)) ? [OUTDATED_COVERAGE_RUN] : ofCoverage
    const verdict = verdictOf([...others, ...own], earlier?.partial)
    replaceLastVerdict(root, directory, verdict)
    writeMutationReports({ root, verdict, earlier, tried }, { directory, reporters, print })
    return verdict
  })
}
