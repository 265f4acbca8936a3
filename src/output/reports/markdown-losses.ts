import { isCompared, type Losses } from '../../judge/baseline/losses'
import type { JudgedFigure } from '../../record/model/check'
import { KINDS } from '../../record/model/figures'
import { formatRatio } from '../wording/format'
import { describeBaseline, formatPoints, formerTestsOf, NOTHING_LOST } from '../wording/losses'
import { placeOf, remarksOnLosses, sectionsOf } from '../wording/losses'
import { capitalize, codeSpan, escapeText, header, MAX_BYTES, row, withCodeSpans, type Page } from './markdown-page'
import { figureVerdict } from './markdown-verdict'

/** By list, the share of the page that may be full after it. The changed lines before them take up to a half. */
const SHARES = { lost: 0.7, inherited: 0.75, unsteady: 0.8, leftReport: 0.85 }

export function addLosses(page: Page, losses: Losses, judged: JudgedFigure[]): void {
  page.add('', '### Since the baseline', '')
  if (!isCompared(losses)) return page.add(`> **Not compared.** ${escapeText(losses.notCompared.slice(0, 1000))}`)

  page.add(`Against ${escapeText(describeBaseline(losses))}.`, '', ...header('Total', 'Baseline', 'Now', 'Points'))
  for (const kind of KINDS) {
    const total = losses.totals[kind]
    page.add(row(capitalize(kind), formatRatio(total.before), formatRatio(total.now), formatPoints(total)))
  }
  if (!losses.lostLines) page.add('', `${NOTHING_LOST}.`)
  for (const figure of judged) page.add('', figureVerdict(figure))
  for (const remark of remarksOnLosses(losses)) page.add('', `> ${escapeText(remark.slice(0, 1000))}`)

  for (const { key, title, losses: listed } of sectionsOf(losses)) {
    const hasTests = listed.some(({ tests }) => tests?.length)
    page.add('', `${title}.`, '', ...header('Where', 'Why', 'Code', ...(hasTests ? ['Was run by'] : [])))
    page.addRows(listed, 'loss', MAX_BYTES * SHARES[key], loss => {
      const cells = [placeOf(loss, escapeText(loss.file)), withCodeSpans(loss.description), codeSpan(loss.excerpt)]
      return row(...cells, ...(hasTests ? [escapeText(formerTestsOf(loss).slice(0, 1000))] : []))
    })
  }
}
