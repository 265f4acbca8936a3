// What the terminal, Markdown, annotations and the explorer say of a run, in plain text.
import { describeBase } from '../../output/wording/base'
import { formatRange, toRanges } from '../../output/wording/format'
import { linesIn } from '../../platform/git/line-diff'
import { groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { listed, plural } from '../../platform/support/text'
import type { MutationSummary, Survivor } from '../../record/model/mutation-summary'
import { describeTest } from '../../record/model/test-catalog'
import type { MutationRun } from '../feature'
import type { Mutant } from '../mutants/mutant'
import { STATUSES, type MutantOutcome, type Status } from '../outcomes'
import { diffOf } from './diff'

const WORDS: Record<Status, string> = {
  'survived': 'survived',
  'killed': 'killed',
  'not-run': 'not run by any test',
  'out-of-reach': 'out of reach',
  'undecided': 'undecided',
  'not-tried': 'not tried',
}
const HEADINGS: Partial<Record<Status, string>> = {
  'not-run': 'Not run by any test',
  'out-of-reach': 'Out of reach',
  'undecided': 'Undecided',
  'not-tried': 'Not tried before the run was stopped',
}

export const originalOf = ({ plan }: MutationRun, { file }: Mutant) =>
  plan.targets.find(({ path }) => path === file)!.original

export function countsOf({ outcomes }: MutationRun): Record<Status, number> {
  const counts = STATUSES.map(status => [status, outcomes.filter(outcome => outcome.status === status).length])
  return Object.fromEntries(counts) as Record<Status, number>
}

export function survivorOf({ mutant, tests }: MutantOutcome, run: MutationRun): Survivor {
  return {
    file: relativePath(run.facts.root, mutant.file),
    line: mutant.line,
    description: mutant.description,
    diff: diffOf(originalOf(run, mutant), mutant),
    tests: tests.map(describeTest),
  }
}

export function summaryOf(run: MutationRun): MutationSummary {
  const { base, outcomes, remarks } = run
  const counts = countsOf(run)
  const figures = STATUSES.filter(status => counts[status] || status === 'survived')
  const subject = base ? `the change against ${describeBase(base)}` : 'the named code'
  return {
    headline: outcomes.length
      ? `${plural(outcomes.length, 'mutant')} in ${subject}: ` +
        `${figures.map(status => `${counts[status]} ${WORDS[status]}`).join(', ')}.`
      : `There is nothing to mutate in ${subject}.`,
    survivors: outcomes.filter(({ status }) => status === 'survived').map(outcome => survivorOf(outcome, run)),
    unjudged: unjudgedOf(run),
    remarks,
  }
}

function unjudgedOf(run: MutationRun): MutationSummary['unjudged'] {
  function linesOf({ mutant }: MutantOutcome): number[] {
    const last = originalOf(run, mutant).lines.lineAt(mutant.end - 1)
    return linesIn({ start: mutant.line, end: last + 1 })
  }
  const placesOf = (outcomes: MutantOutcome[]) =>
    Array.from(
      groupBy(outcomes, ({ mutant }) => mutant.file),
      ([path, own]) => ({
        file: relativePath(run.facts.root, path),
        lines: listed(toRanges(own.flatMap(linesOf).sort((a, b) => a - b)).map(formatRange)),
      }),
    )
  return STATUSES.filter(status => HEADINGS[status]).flatMap(status => {
    const outcomes = run.outcomes.filter(outcome => outcome.status === status)
    return Array.from(
      groupBy(outcomes, ({ reason }) => reason),
      ([reason, own]) => ({ heading: HEADINGS[status] + (reason ? `, as ${reason}` : ''), places: placesOf(own) }),
    )
  })
}
