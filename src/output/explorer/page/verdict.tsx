import { figuresIn, openChecks, signOf, type Check, type CheckStatus } from '../../../record/model/check'
import { KINDS, type Figures } from '../../../record/model/figures'
import { headingOf, partialRemark, STATUS_SIGNS } from '../../wording/format'
import { Bar, percentText, usePaged } from './parts'
import { overview, verdict } from './stored'

const LOOKS: Record<CheckStatus, { box: string; text: string; demand: string }> = {
  'failed': { box: 'failed', text: 'bad', demand: 'needs' },
  'not judged': { box: 'unjudged', text: 'warn', demand: 'not judged against' },
  'passed': { box: 'passed', text: 'good', demand: 'meets' },
}

/** The verdict with each check that did not pass, and what else there is to know about the figures. */
export function Verdict({ remarks = [] }: { remarks?: string[] }) {
  const partial = verdict.partial ? [partialRemark(verdict.partial)] : []
  const [checks, showMore] = usePaged('checks', openChecks(verdict), 12)
  const [notes, showMoreNotes] = usePaged('remarks', [...partial, ...overview.remarks, ...remarks], 8)
  const sign = signOf(verdict)
  return (
    <section class={`verdict ${LOOKS[sign].box}`} aria-label="Verdict">
      <strong>
        {STATUS_SIGNS[sign]} {verdict.summary}
      </strong>
      {checks.map(check => (
        <OpenCheck key={check.name} check={check} />
      ))}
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

function OpenCheck({ check }: { check: Check }) {
  const [findings, showMore] = usePaged(`check ${check.name}`, check.findings, 8)
  return (
    <>
      <p class="check">
        <b>
          {STATUS_SIGNS[check.status]} {headingOf(check)}
        </b>{' '}
        {check.remedy}
      </p>
      <ul>
        {findings.map(({ message }) => (
          <li>{message}</li>
        ))}
      </ul>
      {showMore}
    </>
  )
}

/** `check` names the check that has the limits for these figures. */
export function Totals({ figures, check, prefix = '' }: { figures: Figures; check: string; prefix?: string }) {
  return (
    <ul class="totals">
      {KINDS.map(kind => {
        const ratio = figures[kind]
        const judged = figuresIn(verdict, check).find(({ name }) => name === kind)
        return (
          <li>
            <span class="kind">
              {prefix}
              {kind}
            </span>
            <span>
              <b>{percentText(ratio)}</b>{' '}
              <span class="faint">
                {ratio.covered}/{ratio.total}
              </span>
            </span>
            <Bar ratio={ratio} />
            {judged && (
              <span class={LOOKS[judged.status].text}>
                {STATUS_SIGNS[judged.status]} {LOOKS[judged.status].demand} {judged.demand}
              </span>
            )}
          </li>
        )
      })}
    </ul>
  )
}
