// The verdict as a terminal shows it.
import colors from 'tinyrainbow'
import { plural, printable } from '../../platform/support/text'
import { openChecks, signOf, type Check, type RunVerdict } from '../../record/model/check'
import { headingOf, partialRemark, STATUS_SIGNS } from './format'

export const STATUS_COLOURS = { 'failed': 'red', 'not judged': 'yellow', 'passed': 'green' } as const

const MAX_FINDINGS = 10

export function verdictLine(verdict: RunVerdict, label = 'Verdict'): string {
  const sign = signOf(verdict)
  return `${label}: ${colors[STATUS_COLOURS[sign]](`${STATUS_SIGNS[sign]} ${printable(verdict.summary)}`)}`
}

/** Lists the checks that failed or were not judged. `isSaid` tells those whose findings are printed elsewhere. */
export function checkLines(verdict: RunVerdict, isSaid: (check: Check) => boolean = () => false): string[] {
  return openChecks(verdict).flatMap(check => {
    const { status, findings, remedy } = check
    const heading = colors[STATUS_COLOURS[status]](`${STATUS_SIGNS[status]} ${printable(headingOf(check))}`)
    const messages = isSaid(check) ? [] : findings.map(({ message }) => `- ${printable(message)}`)
    const rest = messages.splice(MAX_FINDINGS).length
    if (rest) messages.push(`- and ${plural(rest, 'more finding')}`)
    return [remedy ? `${heading} ${printable(remedy)}` : heading, ...messages]
  })
}

export const partialLines = ({ partial }: RunVerdict): string[] => (partial ? [partialRemark(printable(partial))] : [])
