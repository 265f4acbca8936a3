import { appendFileSync, statSync } from 'node:fs'
import { formatRange } from '../display/format'
import { lineBefore, linesIn } from '../git/line-diff'
import type { Patch } from '../patch/measure'
import { excerptOf, patchMissesOf, type PatchMiss } from '../patch/misses'
import { messageOf, UserError } from '../support/errors'
import { plural, printable } from '../support/text'

/** GitHub shows ten warnings for a step, and drops a step summary of more than 1 MiB. */
const MAX_ANNOTATIONS = 10
const MAX_SUMMARY_BYTES = 2 ** 20

export function reportToGithub(markdown: string, patch: Patch | undefined, print: (line: string) => void): void {
  if (patch) annotations(patch).forEach(line => print(line))
  const file = process.env.GITHUB_STEP_SUMMARY
  if (!file) return
  try {
    const room = MAX_SUMMARY_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0)
    if (Buffer.byteLength(markdown) < room) appendFileSync(file, `\n${markdown}`)
    else print('The coverage summary was left out: the step summary would pass the 1 MiB that GitHub allows.')
  } catch (error) {
    throw new UserError(`Cannot append to ${file}, which GITHUB_STEP_SUMMARY names: ${messageOf(error)}`)
  }
}

function annotations(patch: Patch): string[] {
  // An annotation is shown beside the diff, so a miss that spans several hunks gets one annotation for each.
  const misses = patchMissesOf(patch).flatMap(miss =>
    miss.ranges.map((range, index) => ({ ...miss, ranges: [range], column: index ? 0 : miss.column })),
  )
  const commands = misses.slice(0, MAX_ANNOTATIONS).map(miss => annotation(miss, patch.partial !== undefined))
  const rest = misses.length - commands.length
  if (rest)
    commands.push(`::notice title=Not covered::${plural(rest, 'more miss')} in the change: see the job summary.`)
  return commands
}

function annotation(miss: PatchMiss, isPartial: boolean): string {
  const { path, hunks } = miss.file.onHead
  const own = miss.ranges[0]!
  const onHead = linesIn({ start: own.start, end: own.end + 1 }).flatMap(line => lineBefore(hunks, line) ?? [])
  const range = onHead.length ? { start: onHead[0]!, end: onHead.at(-1)! } : own
  const lines = `changed line${range.start === range.end ? '' : 's'} ${formatRange(range)}`
  const subject = isPartial ? 'No test of this partial run' : 'No test'
  const what = `${subject} ran ${miss.isPartly ? 'all of ' : ''}${lines} (${miss.description}): ${excerptOf(miss)}`
  // If the pull request's head does not have these lines, the annotation can only name the file.
  const place = onHead.length ? `,line=${range.start},endLine=${range.end}` : ''
  return `::warning file=${escapeProperty(path)}${place},title=Not covered::${printable(what).replaceAll('%', '%25')}`
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent)
}
