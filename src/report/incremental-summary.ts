import colors from 'tinyrainbow'
import { groupBy } from '../support/collections'
import { listed, plural, printable } from '../support/text'

const MAX_REASONS = 10
const MAX_FILES = 5

export interface IncrementalSummary {
  ran: number
  reused: number
  /** Why every test file ran, if so. */
  trigger?: string
  reasons: { file: string; reason: string }[]
}

export function incrementalText({ ran, reused, trigger, reasons }: IncrementalSummary): string {
  const heading = `${colors.blue(' % ')}Incremental coverage: ${plural(ran, 'test file')} ran, ${reused} reused.`
  if (trigger) return `${heading} All had to run: ${printable(trigger)}.`
  if (!ran) return `${heading} Nothing needed to run.`
  const groups = [...groupBy(reasons, ({ reason }) => reason)]
  const rows = groups.slice(0, MAX_REASONS).map(([reason, members]) => {
    const files = listed(
      members.map(({ file }) => file),
      MAX_FILES,
    )
    return printable(`  - ${files}: ${reason}`)
  })
  const rest = groups.slice(MAX_REASONS).flatMap(([, members]) => members).length
  return [heading, ...rows, ...(rest ? [`  … and ${plural(rest, 'more file')}`] : [])].join('\n')
}
