import { appendFileSync, statSync } from 'node:fs'
import type { Patch } from '../patch/measure'
import { messageOf, UserError } from '../support/errors'
import { realPath, relativePath } from '../support/files'
import { formatRange, plural } from './format'
import { missesOf } from './patch-reports'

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
  const misses = missesOf(patch)
  const commands = misses.slice(0, MAX_ANNOTATIONS).map(miss => {
    const file = escapeProperty(relativePath(patch.repository, realPath(miss.file.absolutePath)))
    const lines = `line${miss.start === miss.end ? '' : 's'} ${formatRange(miss)}`
    const message = miss.isBranch ? `No test took a branch on changed ${lines}.` : `No test ran changed ${lines}.`
    return `::warning file=${file},line=${miss.start},endLine=${miss.end},title=Not covered::${message}`
  })
  const rest = misses.length - commands.length
  return rest
    ? [
        ...commands,
        `::notice title=Not covered::${plural(rest, 'more changed place')} that no test ran: see the job summary.`,
      ]
    : commands
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent)
}
