// The words for a comparison, which the terminal, Markdown, annotations, `show` and the explorer share.
import { countLines, type Compared, type FormerTest, type Loss, type TotalChange } from '../../judge/baseline/losses'
import { listed, plural, shortName, TOO_LARGE_TO_COMPARE } from '../../platform/support/text'
import { percentOf } from '../../record/model/ratio'
import { describeTest } from '../../record/model/test-catalog'
import { formatRange, formatRatio, toRanges } from './format'

/** Says which commit the baseline is of. */
export function describeBaseline({ commit, distance, base, origin, mergeBase }: Compared): string {
  const place = distance
    ? `the nearest stored commit, ${distance} before the merge base ${shortName(mergeBase)}`
    : 'the merge base'
  return `${shortName(commit)} (${place} with ${base}${origin ? `, ${origin}` : ''})`
}

/** The change of a percentage in points, with its sign. */
export function formatPoints({ before, now }: TotalChange): string {
  if (!before.total || !now.total) return 'n/a'
  const points = Math.round((percentOf(now) - percentOf(before)) * 100) / 100
  return points ? `${points > 0 ? '+' : ''}${points}` : '±0'
}

export const describeTotal = (total: TotalChange): string =>
  `${formatRatio(total.now)}, was ${formatRatio(total.before)}, ${formatPoints(total)}`

export const NOTHING_LOST = 'No coverage was lost'

export interface LossSection {
  key: 'lost' | 'inherited' | 'unsteady' | 'leftReport'
  title: string
  losses: Loss[]
}

/** The lists of a comparison that are not empty, each with a sentence for a title. */
export function sectionsOf({ lost, inherited, unsteady, leftReport }: Compared): LossSection[] {
  const linesOf = (losses: Loss[]): string => plural(countLines(losses), 'line')
  const sections: LossSection[] = [
    { key: 'lost', losses: lost, title: `Lost: ${linesOf(lost)} with code that ran in the baseline and does not now` },
    {
      key: 'inherited',
      losses: inherited,
      title: `Lost before this change, so not counted: ${linesOf(inherited)} that the base branch stopped running`,
    },
    {
      key: 'unsteady',
      losses: unsteady,
      title: `Unsteady, so not counted as lost: ${linesOf(unsteady)} with code that comes and goes between runs`,
    },
    {
      key: 'leftReport',
      losses: leftReport,
      title: `Left the report: ${linesOf(leftReport)} with code that ran in the baseline and is not counted now`,
    },
  ]
  return sections.filter(({ losses }) => losses.length)
}

/** What the comparison leaves out, as sentences. */
export function remarksOnLosses(compared: Compared): string[] {
  const { doubt, ignoredLines, unfollowed, notInBaseline, notInRun, tooLarge, newOnBase } = compared
  const remarks = [
    doubt,
    compared.distance && 'The totals include all that happened on the base branch since the baseline.',
    newOnBase.length && `Not compared, as its code and tests are newer than the baseline: ${listed(newOnBase)}`,
    ignoredLines && `Left out by baseline.ignore: ${plural(ignoredLines, 'lost line')}`,
    unfollowed.length && `Not compared, as git does not have the text that the baseline ran: ${listed(unfollowed)}`,
    notInBaseline.length && `Not compared, as the baseline did not measure it: ${listed(notInBaseline)}`,
    notInRun.length && `Left out of the earlier totals, as this run does not measure it: ${listed(notInRun)}`,
    tooLarge.length && `Not compared, as ${TOO_LARGE_TO_COMPARE}: ${listed(tooLarge)}`,
  ]
  return remarks.filter(remark => typeof remark === 'string')
}

const MAX_RANGES = 5

/** Writes a loss as `path:line`. The other lines follow without the path. */
export const placeOf = ({ lines }: Loss, name: string): string =>
  `${name}:${listed(toRanges(lines).map(formatRange), MAX_RANGES)}`

const STATE_WORDS: Record<FormerTest['state'], string> = {
  gone: 'gone',
  skipped: 'skipped',
  runs: 'still runs, but not this code',
}

export const describeFormerTest = (test: FormerTest): string => `${describeTest(test)} (${STATE_WORDS[test.state]})`

export const MAX_TESTS = 3

/** Names the first tests that used to run a loss. The text is empty if none is known. */
export const formerTestsOf = ({ tests = [] }: Loss): string => listed(tests.map(describeFormerTest), MAX_TESTS)
