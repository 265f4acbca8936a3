import { resolve } from 'node:path'
import colors from 'tinyrainbow'
import { isCompared, type BaselineResult, type Compared, type Loss } from '../../judge/baseline/losses'
import { plural, printable } from '../../platform/support/text'
import { KINDS } from '../../record/model/figures'
import { DATA_FILES } from '../../record/model/report-names'
import { clickablePath } from './clickable-path'
import { describeBaseline, describeFormerTest, describeTotal, MAX_TESTS, NOTHING_LOST } from './losses'
import { placeOf, remarksOnLosses, sectionsOf } from './losses'

export const MAX_LOSSES = 30

/** What a run prints. */
export function baselineText({ losses, storing }: BaselineResult, root: string): string {
  const text = isCompared(losses)
    ? [totalsText(losses), lossesText(losses, root, MAX_LOSSES)]
    : [`Not compared with a baseline. ${printable(losses.notCompared)}`]
  return colors.blue(' % ') + [...text, ...(storing ? [printable(storing)] : [])].join('\n')
}

export function totalsText(compared: Compared): string {
  const rows = KINDS.map(kind => `Total ${kind.padEnd(10)} : ${describeTotal(compared.totals[kind])}`)
  return [`Coverage since the baseline of ${printable(describeBaseline(compared))}`, ...rows].join('\n')
}

/** Lists the losses, and at most `most` of each kind. `scope` says where they were looked for, if not everywhere. */
export function lossesText(compared: Compared, root: string, most: number, scope = ''): string {
  const lists = sectionsOf(compared).flatMap(({ key, title, losses }) => {
    const colour = key === 'lost' ? colors.red : colors.yellow
    const rest = losses.length - most
    return [
      `${title}:`,
      ...losses.slice(0, most).flatMap(loss => rowsOf(loss, root, colour)),
      ...(rest > 0 ? [`  … and ${plural(rest, 'more loss')}, all listed in ${DATA_FILES.lost}`] : []),
    ]
  })
  const opening = compared.lost.length ? [] : [`${NOTHING_LOST}${scope}.`]
  return [...opening, ...lists, ...remarksOnLosses(compared).map(printable)].join('\n')
}

function rowsOf(loss: Loss, root: string, colour: (text: string) => string): string[] {
  const { file, description, excerpt, tests = [] } = loss
  const place = placeOf(loss, clickablePath(resolve(root, file)))
  const rest = tests.length - MAX_TESTS
  return [
    `  ${colour(place)}  ${printable(description)}  ${colors.dim(printable(excerpt))}`,
    ...tests.slice(0, MAX_TESTS).map(test => `    was run by ${printable(describeFormerTest(test))}`),
    ...(rest > 0 ? [`    and by ${plural(rest, 'more test')}`] : []),
  ]
}
