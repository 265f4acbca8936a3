// The workflow commands with which GitHub annotates a pull request.
import { isCompared, type BaselineResult, type Loss } from '../../judge/baseline/losses'
import type { JudgedRun } from '../../judge/checks/judged-run'
import type { Patch } from '../../judge/patch/measure'
import { lineBefore, linesIn } from '../../platform/git/line-diff'
import type { OnHead } from '../../platform/git/pull-request'
import { groupBy } from '../../platform/support/collections'
import { listed, plural, printable } from '../../platform/support/text'
import type { Check } from '../../record/model/check'
import { KINDS } from '../../record/model/figures'
import { MAX_NAMED_TESTS, type MutationSummary } from '../../record/model/mutation-summary'
import type { LineRange } from '../../syntax/parsing/position'
import { formatRange } from '../wording/format'
import { describeBaseline, describeTotal, formerTestsOf, NOTHING_LOST, sectionsOf } from '../wording/losses'
import { excerptOf, patchMissesOf } from '../wording/patch-misses'

/** GitHub shows ten warnings and ten notices for a step. */
const MAX_WARNINGS = 10
const MAX_NOTICES_OF_FILES = 5
const MAX_FINDINGS = 10

/** A failed check is an error, and one that was not judged is a warning. */
export function checkAnnotations(checks: Check[]): string[] {
  return checks.flatMap(({ title, status, findings, remedy }) => {
    if (status === 'passed') return []
    const messages = findings.map(({ message }) => message)
    const rest = messages.splice(MAX_FINDINGS).length
    const lines = [...messages, ...(rest ? [`And ${plural(rest, 'more finding')}.`] : []), ...(remedy ? [remedy] : [])]
    return command(status === 'failed' ? 'error' : 'warning', { title: printable(`${title} (${status})`) }, ...lines)
  })
}

export function annotations({ verdict: { checks }, patch, baseline }: JudgedRun): string[] {
  const room = Math.max(MAX_WARNINGS - checks.filter(({ status }) => status === 'not judged').length, 0)
  const misses = patch ? missWarnings(patch) : []
  const compared = isCompared(baseline?.losses) ? baseline.losses : undefined
  const lost = compared?.lost.map(loss => lossCommand('warning', 'Lost coverage', loss, baseline!)) ?? []
  // Misses and losses get half of the warnings each, and more if the others are fewer.
  const shownMisses = misses.slice(0, room - Math.min(lost.length, Math.floor(room / 2)))
  const shownLost = lost.slice(0, room - shownMisses.length)
  const more = (count: number, title: string, noun: string): string[] =>
    count ? [command('notice', { title }, `${plural(count, `more ${noun}`)} in the change: see the job summary.`)] : []
  return [
    ...checkAnnotations(checks),
    ...shownMisses,
    ...more(misses.length - shownMisses.length, 'Not covered', 'miss'),
    ...shownLost,
    ...more(lost.length - shownLost.length, 'Lost coverage', 'loss'),
    ...(baseline ? baselineNotices(baseline) : []),
  ]
}

function missWarnings(patch: Patch): string[] {
  const subject = patch.partial === undefined ? 'No test' : 'No test of this partial run'
  // An annotation is shown beside the diff, so a miss that spans several hunks gets one annotation for each.
  return patchMissesOf(patch).flatMap(miss =>
    miss.ranges.map((own, index) => {
      const range = rangeOnHead(miss.file.onHead, own)
      const { start, end } = range ?? own
      const lines = `changed line${start === end ? '' : 's'} ${formatRange({ start, end })}`
      const excerpt = excerptOf({ ...miss, ranges: [own], column: index ? 0 : miss.column })
      const what = `${subject} ran ${miss.isPartly ? 'all of ' : ''}${lines} (${miss.description}): ${excerpt}`
      return command('warning', { ...placeOf(miss.file.onHead, range), title: 'Not covered' }, what)
    }),
  )
}

function baselineNotices(baseline: BaselineResult): string[] {
  const { losses } = baseline
  if (!isCompared(losses)) return [command('notice', { title: 'Not compared with a baseline' }, losses.notCompared)]
  const sentences = [
    `Against ${describeBaseline(losses)}.`,
    ...KINDS.map(kind => `Total ${kind}: ${describeTotal(losses.totals[kind])}.`),
    ...(losses.lost.length ? [] : [`${NOTHING_LOST}.`]),
    ...sectionsOf(losses).map(({ title }) => `${title}.`),
  ]
  const firstOfFiles = Array.from(groupBy(losses.leftReport, ({ file }) => file).values(), ([first]) => first!)
  return [
    command('notice', { title: 'Coverage since the baseline' }, sentences.join(' ')),
    ...firstOfFiles
      .slice(0, MAX_NOTICES_OF_FILES)
      .map(loss => lossCommand('notice', 'Left the report', loss, baseline)),
  ]
}

function lossCommand(level: string, title: string, loss: Loss, { onHead: files }: BaselineResult): string {
  const onHead = files?.get(loss.file) ?? { path: loss.file, hunks: [] }
  const range = rangeOnHead(onHead, { start: loss.lines[0]!, end: loss.lines.at(-1)! })
  const tests = formerTestsOf(loss)
  const by = tests && `. It was run by ${tests}`
  const what = `This ran in the baseline (now: ${loss.description}): ${loss.excerpt}${by}`
  return command(level, { ...placeOf(onHead, range), title }, what)
}

export function survivorAnnotations(summary: MutationSummary, onHeadOf: (file: string) => OnHead): string[] {
  const warnings = summary.survivors.slice(0, MAX_WARNINGS).map(({ file, line, description, diff, tests }) => {
    const onHead = onHeadOf(file)
    const place = placeOf(onHead, rangeOnHead(onHead, { start: line, end: line }))
    const message = [`No test fails when ${description}.`, ...diff, `Still passed: ${listed(tests, MAX_NAMED_TESTS)}`]
    return command('warning', { ...place, title: 'Mutant survived' }, ...message)
  })
  const more = summary.survivors.length > warnings.length ? ' The job summary lists all survivors.' : ''
  return [...warnings, command('notice', { title: 'Mutants' }, summary.headline + more)]
}

/** Returns undefined if the pull request's head does not have these lines. An annotation then names only the file. */
function rangeOnHead({ hunks }: OnHead, { start, end }: LineRange): LineRange | undefined {
  const lines = linesIn({ start, end: end + 1 }).flatMap(line => lineBefore(hunks, line) ?? [])
  return lines.length ? { start: lines[0]!, end: lines.at(-1)! } : undefined
}

const placeOf = ({ path }: OnHead, range: LineRange | undefined): Record<string, string | number> => ({
  file: path,
  ...(range && { line: range.start, endLine: range.end }),
})

function command(level: string, properties: Record<string, string | number>, ...lines: string[]): string {
  const pairs = Object.entries(properties).map(
    ([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`,
  )
  const message = lines.map(line => printable(line).replaceAll('%', '%25')).join('%0A')
  return `::${level} ${pairs.join()}::${message}`
}
