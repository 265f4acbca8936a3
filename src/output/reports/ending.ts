import colors from 'tinyrainbow'
import { printable } from '../../platform/support/text'
import type { Check, RunVerdict } from '../../record/model/check'
import { checkLines, partialLines, verdictLine } from '../wording/verdict-text'

export interface Terminal {
  log: (text: string) => void
  error: (text: string) => void
}

/** Ends a command's output with the verdict, and sets the exit code. Only the checks in `own` can fail the command. */
export function endWith(verdict: RunVerdict, terminal: Terminal, own: Check[] = verdict.checks): void {
  const failed = new Set(own.filter(({ status }) => status === 'failed'))
  for (const { findings } of failed) for (const { message } of findings) terminal.error(`ERROR: ${printable(message)}`)
  const isEarlier = verdict.status === 'failed' && !failed.size
  const lines = [
    ...checkLines(verdict, check => failed.has(check)),
    ...partialLines(verdict),
    ...(isEarlier ? ["That failure is the coverage run's, and does not change this command's exit code."] : []),
    colors.blue(' % ') + verdictLine(verdict),
  ]
  terminal.log(lines.join('\n'))
  if (failed.size) process.exitCode ||= 1
}
