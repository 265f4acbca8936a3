// Joins the check of `mutate` to the verdict of the coverage run before it.
import { judgeSurvivors, MUTANTS, NO_COVERAGE_RUN, type MutantResults } from '../judge/mutants'
import { verdictOf } from '../judge/verdict'
import type { Check, RunVerdict } from '../model/check'
import { countsOf } from '../mutate/output/summary'
import type { ProjectFacts } from '../mutate/protocol'
import { writeMutationReports, type JudgedMutants } from '../report/mutation-reports'
import { readChecks } from '../report/read-checks'
import { withDirectoryLock } from '../reports-directory/lock'
import { readLastRun, replaceLastVerdict } from '../show/last-run'

type Tried = NonNullable<JudgedMutants['tried']>

export function checksOf(tried: Tried | { error: string }, maxSurvivors: number | undefined): Check[] {
  return maxSurvivors === undefined ? [] : [judgeSurvivors('error' in tried ? tried : resultsOf(tried), maxSurvivors)]
}

function resultsOf({ run, summary }: Tried): MutantResults {
  const { undecided, 'not-tried': notTried } = countsOf(run)
  const survivors = summary.survivors.map(({ file, line }) => ({ file, line }))
  return { survivors, undecided, notTried, unparsed: run.plan.unparsed.map(({ file }) => file) }
}

/** A run with a config for upstream writes no `checks.json`, so its verdict is only in the cache. */
export function earlierVerdict({ root, reportsDirectory }: ProjectFacts): RunVerdict | undefined {
  return readChecks(reportsDirectory) ?? readLastRun(root, reportsDirectory)?.verdict
}

/** Draws every report again with `own` in place of the check of an earlier `mutate`, and returns the new verdict. */
export function redraw(
  facts: ProjectFacts,
  own: Check[],
  tried: Tried | undefined,
  print: (line: string) => void,
): Promise<RunVerdict> {
  const { root, reportsDirectory: directory, reporters, hasGates } = facts
  return withDirectoryLock(directory, () => {
    const earlier = earlierVerdict(facts)
    const others = earlier?.checks.filter(({ name }) => name !== MUTANTS) ?? (hasGates ? [NO_COVERAGE_RUN] : [])
    const verdict = verdictOf([...others, ...own], earlier?.partial)
    replaceLastVerdict(root, directory, verdict)
    writeMutationReports({ root, verdict, earlier, tried }, { directory, reporters, print })
    return verdict
  })
}
