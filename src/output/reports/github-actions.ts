import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import type { JudgedRun } from '../../judge/checks/judged-run'
import { messageOf, UserError } from '../../platform/support/errors'
import { annotations } from './annotations'
import { markdownSummary } from './markdown'

/** GitHub drops a step summary of more than 1 MiB. */
const MAX_SUMMARY_BYTES = 2 ** 20

export function reportToGithub(judged: JudgedRun, print: (line: string) => void): void {
  annotations(judged).forEach(line => print(line))
  withStepSummary(file => append(file, markdownSummary(judged), print))
}

interface Sequel {
  /** The section of the verdict as an earlier command drew it, and as it is now. */
  before: string | undefined
  now: string
  more: string
}

/** Adds to the summary of a step. If an earlier command of this step left its verdict there, that is drawn again. */
export function continueStepSummary({ before, now, more }: Sequel, print: (line: string) => void): void {
  withStepSummary(file => {
    const text = statSync(file, { throwIfNoEntry: false }) ? readFileSync(file, 'utf8') : ''
    const at = before ? text.lastIndexOf(before) : -1
    if (at >= 0) writeFileSync(file, text.slice(0, at) + now + text.slice(at + before!.length))
    append(file, at < 0 ? `${now}\n${more}` : more, print)
  })
}

function append(file: string, markdown: string, print: (line: string) => void): void {
  const room = MAX_SUMMARY_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0)
  if (Buffer.byteLength(markdown) < room) appendFileSync(file, `\n${markdown}`)
  else print('The coverage summary was left out: the step summary would pass the 1 MiB that GitHub allows.')
}

function withStepSummary(write: (file: string) => void): void {
  const file = process.env.GITHUB_STEP_SUMMARY
  try {
    if (file) write(file)
  } catch (error) {
    throw new UserError(`Cannot append to ${file}, which GITHUB_STEP_SUMMARY names: ${messageOf(error)}`)
  }
}
