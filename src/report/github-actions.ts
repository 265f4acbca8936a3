import { appendFileSync, statSync } from 'node:fs'
import type { RunSummary } from '../gate/run-summary'
import { messageOf, UserError } from '../support/errors'
import { annotations } from './annotations'
import { markdownSummary } from './markdown'

/** GitHub drops a step summary of more than 1 MiB. */
const MAX_SUMMARY_BYTES = 2 ** 20

export function reportToGithub(run: RunSummary, print: (line: string) => void): void {
  annotations(run).forEach(line => print(line))
  addToStepSummary(() => markdownSummary(run), print)
}

export function addToStepSummary(write: () => string, print: (line: string) => void): void {
  const file = process.env.GITHUB_STEP_SUMMARY
  if (!file) return
  const markdown = write()
  try {
    const room = MAX_SUMMARY_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0)
    if (Buffer.byteLength(markdown) < room) appendFileSync(file, `\n${markdown}`)
    else print('The coverage summary was left out: the step summary would pass the 1 MiB that GitHub allows.')
  } catch (error) {
    throw new UserError(`Cannot append to ${file}, which GITHUB_STEP_SUMMARY names: ${messageOf(error)}`)
  }
}
