import colors from 'tinyrainbow'
import { groupBy } from '../../platform/support/collections'
import { listed, plural, printable } from '../../platform/support/text'

const MAX_REASONS = 10
const MAX_FILES = 5

export interface IncrementalSummary {
  ran: number
  reused: number
  /** Why every test file ran, if so. */
  trigger?: string
  reasons: { file: string; reason: string }[]
}

const heading = (text: string): string => `${colors.blue(' % ')}${text}`

/** The line that is printed after the tests. */
export function incrementalText({ ran, reused, trigger }: IncrementalSummary): string {
  const counts = heading(`Incremental coverage: ${plural(ran, 'test file')} ran, ${reused} reused.`)
  if (trigger) return `${counts} All had to run: ${printable(trigger)}.`
  return ran ? counts : `${counts} Nothing needed to run.`
}

/** The plan is printed before the tests, so that a user learns the reason for a full run without waiting for it. */
export function incrementalPlan({ ran, reused, trigger, reasons }: IncrementalSummary): string {
  const counts = heading(`Incremental plan: run ${ran} of ${plural(ran + reused, 'test file')}`)
  if (trigger) return `${counts}, since ${printable(trigger)}.`
  const groups = [...groupBy(reasons, ({ reason }) => reason)]
  const rows = groups.slice(0, MAX_REASONS).map(([reason, members]) => {
    const files = listed(
      members.map(({ file }) => file),
      MAX_FILES,
    )
    return printable(`  - ${files}: ${reason}`)
  })
  const rest = groups.slice(MAX_REASONS).flatMap(([, members]) => members).length
  return [`${counts}.`, ...rows, ...(rest ? [`  … and ${plural(rest, 'more file')}`] : [])].join('\n')
}
