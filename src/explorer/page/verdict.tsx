import type { JudgedFigure } from '../../gate/judged-figures'
import type { Gate } from '../format'
import { Bar, percentText, usePaged } from './parts'
import { overview } from './stored'

/** The whole run's gate, and what else there is to know about the figures. */
export function Verdict({ remarks: more = [] }: { remarks?: string[] }) {
  const { failures, remarks } = overview.gate
  const [shown, showMore] = usePaged('failures', failures, 8)
  const [notes, showMoreNotes] = usePaged('remarks', [...remarks, ...more], 8)
  const [kind, words] = headline(overview.gate)
  return (
    <section class={`verdict ${kind}`} aria-label="Gate">
      <strong>{words}</strong>
      {shown.length > 0 && (
        <ul>
          {shown.map(failure => (
            <li>{failure}</li>
          ))}
        </ul>
      )}
      {showMore}
      {notes.map(note => (
        <p>
          <b>Note:</b> {note}
        </p>
      ))}
      {showMoreNotes}
    </section>
  )
}

function headline({ isSet, failures, hasFailedTests }: Gate): [kind: string, words: string] {
  if (failures.length) return ['failed', hasFailedTests ? '✗ Tests failed, and so did the gate' : '✗ The gate failed']
  if (hasFailedTests) return ['failed', '✗ Tests failed, so the figures may be incomplete']
  return isSet ? ['passed', '✓ The gate passed'] : ['unset', 'No threshold is set']
}

export function Totals({ figures, prefix = '' }: { figures: JudgedFigure[]; prefix?: string }) {
  return (
    <ul class="totals">
      {figures.map(figure => (
        <li>
          <span class="kind">
            {prefix}
            {figure.kind}
          </span>
          <span>
            <b>{percentText(figure)}</b>{' '}
            <span class="faint">
              {figure.covered}/{figure.total}
            </span>
          </span>
          <Bar ratio={figure} />
          {figure.demand && (
            <span class={figure.isMissed ? 'bad' : 'good'}>
              {figure.isMissed ? '✗ needs' : '✓ meets'} {figure.demand}
            </span>
          )}
        </li>
      ))}
    </ul>
  )
}
