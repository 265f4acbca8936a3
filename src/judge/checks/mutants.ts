import { plural } from '../../platform/support/text'
import type { Check, CheckFinding } from '../../record/model/check'
import { failedWith, finding, inFiles, notJudged, rulingOn, type Ruling } from './gate'

export const MUTANTS = 'mutants'

const LEAVE_OUT =
  'leave it out: add its file to coverage.istanbul.mutate.exclude, ' +
  'or write "// Stryker disable next-line all" above it.'

export interface MutantResults {
  survivors: CheckFinding['places']
  outOfReach: CheckFinding['places']
  notTried: number
  undecided: number
  /** The files that could not be parsed, from the Vitest root. */
  unparsed: string[]
  /** Why the change is not known. */
  doubt?: string
}

/** Stands for the gates of the config, when no coverage run has left a verdict on them. */
export const NO_COVERAGE_RUN: Check = {
  name: 'coverage',
  title: 'Coverage gates',
  ...notJudged('No coverage run has left a verdict. Run the tests with coverage before mutate.'),
}

export const OUTDATED_COVERAGE_RUN: Check = {
  ...NO_COVERAGE_RUN,
  ...notJudged('A source or a test has changed since the coverage run. Run it again before mutate.'),
}

export function judgeSurvivors(results: MutantResults | { error: string }, most: number): Check {
  return {
    name: MUTANTS,
    title: 'Mutants',
    ...('error' in results ? failedWith(results.error) : ruleOn(results, most)),
  }
}

function ruleOn(results: MutantResults, most: number): Ruling {
  const { survivors, outOfReach, notTried, undecided, unparsed, doubt } = results
  const isOver = survivors.length > most
  const unmet = (count: number, noun: string, rest: string, places?: CheckFinding['places']): CheckFinding[] =>
    count ? [finding(`--max-survivors=${most} cannot be judged with ${plural(count, noun)} ${rest}`, places)] : []
  const doubts = [
    ...unmet(
      outOfReach.length,
      'mutant',
      `out of reach. Import that code in a test in Node, or ${LEAVE_OUT}`,
      outOfReach,
    ),
    ...unmet(notTried, 'mutant', 'not tried. Give the run more time, or mutate less.'),
    ...unmet(undecided, 'mutant', 'undecided. Make the tests pass in every run.'),
    ...unmet(
      unparsed.length,
      'file',
      'not parsed. Fix that, or add it to coverage.istanbul.mutate.exclude.',
      inFiles(unparsed),
    ),
  ]
  const excess = finding(
    `${plural(survivors.length, 'mutant')} survived, and --max-survivors allows ${most}.`,
    survivors,
  )
  const demand = `at most ${plural(most, 'survivor')}`
  return rulingOn({
    figures: [
      { name: 'survivors', value: survivors.length, limit: most, demand, status: isOver ? 'failed' : 'passed' },
    ],
    failures: [...(isOver ? [excess] : []), ...doubts],
    remedy: isOver ? 'For each survivor, add a test that fails with its edit.' : undefined,
    doubts: doubt ? [...doubts, finding(doubt)] : doubts,
  })
}
