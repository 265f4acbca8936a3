import { isCompared, type Compared, type Loss, type Losses } from '../../../judge/baseline/losses'
import { KINDS } from '../../../record/model/figures'
import { formatRatio } from '../../wording/format'
import { describeBaseline, describeFormerTest, formatPoints, MAX_TESTS, NOTHING_LOST } from '../../wording/losses'
import { placeOf, remarksOnLosses, sectionsOf, type LossSection } from '../../wording/losses'
import { percentText, usePaged } from './parts'
import { fileLink } from './route'
import { filesByPath } from './stored'

export function SinceBaseline({ losses }: { losses: Losses }) {
  return (
    <section class="since-baseline">
      <h2>Since the baseline {isCompared(losses) && <small class="faint">of {describeBaseline(losses)}</small>}</h2>
      {isCompared(losses) ? <Comparison compared={losses} /> : <p>Not compared. {losses.notCompared}</p>}
    </section>
  )
}

function Comparison({ compared }: { compared: Compared }) {
  return (
    <>
      <ul class="totals">
        {KINDS.map(kind => {
          const total = compared.totals[kind]
          return (
            <li>
              <span class="kind">total {kind}</span>
              <span>
                <b>{percentText(total.now)}</b> {formatPoints(total)}
              </span>
              <span class="faint">was {formatRatio(total.before)}</span>
            </li>
          )
        })}
      </ul>
      {!compared.lost.length && <p class="good">✓ {NOTHING_LOST}</p>}
      {remarksOnLosses(compared).map(remark => (
        <p>
          <b>Note:</b> {remark}
        </p>
      ))}
      {sectionsOf(compared).map(section => (
        <LossList key={section.key} section={section} />
      ))}
    </>
  )
}

function LossList({ section: { key, title, losses } }: { section: LossSection }) {
  const [shown, showMore] = usePaged(key, losses, 10)
  return (
    <>
      <h3 class={key === 'lost' ? 'bad' : undefined}>{title}</h3>
      <ul class="losses">
        {shown.map((loss, index) => (
          <LossRow id={`${key} ${index}`} loss={loss} />
        ))}
      </ul>
      {showMore}
    </>
  )
}

function LossRow({ id, loss }: { id: string; loss: Loss }) {
  const [tests, showMore] = usePaged(id, loss.tests ?? [], MAX_TESTS)
  const file = filesByPath.get(loss.file)
  const place = placeOf(loss, loss.file)
  return (
    <li>
      <span class="path">
        {file ? (
          <a href={fileLink(file, loss.lines[0])} data-stop>
            {place}
          </a>
        ) : (
          place
        )}
      </span>{' '}
      {loss.description}
      <code>{loss.excerpt}</code>
      {tests.map(test => (
        <div class="faint">was run by {describeFormerTest(test)}</div>
      ))}
      {showMore}
    </li>
  )
}
