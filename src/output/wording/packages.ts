// The words of the table by package, which the terminal, Markdown and the explorer share.
import type { PackageRow, PackageTable } from '../../judge/checks/package-table'
import { listed, plural, shortName } from '../../platform/support/text'
import { percentOf, type Ratio } from '../../record/model/ratio'
import { formatRatio } from './format'
import { formatPoints } from './losses'

const percent = (ratio: Ratio): string => (ratio.total ? `${percentOf(ratio)}%` : 'none')

function sinceBaseline({ since, totals }: PackageRow): string | undefined {
  if (!since) return undefined
  const isNew = !since.linesBefore.total && totals.lines.total > 0
  const points = isNew ? 'new' : formatPoints({ before: since.linesBefore, now: totals.lines })
  return since.lostLines ? `${points}, ${plural(since.lostLines, 'line')} lost` : points
}

/** By its heading, the cell of a column. A column whose cells are undefined is left out. */
const COLUMNS: Record<string, (row: PackageRow) => string | undefined> = {
  'Package': ({ name }) => name,
  'Tests': ({ tests }) => tests,
  'Lines': ({ totals }) => formatRatio(totals.lines),
  'Statements': ({ totals }) => percent(totals.statements),
  'Functions': ({ totals }) => percent(totals.functions),
  'Branches': ({ totals }) => percent(totals.branches),
  'Since baseline': sinceBaseline,
  'Changed lines': ({ changedLines }) => changedLines && formatRatio(changedLines),
}

export function cellsOf({ rows }: PackageTable): { headings: string[]; cells: string[][] } {
  const headings = Object.keys(COLUMNS).filter(heading => COLUMNS[heading]!(rows[0]!) !== undefined)
  return { headings, cells: rows.map(row => headings.map(heading => COLUMNS[heading]!(row)!)) }
}

export function remarksOnPackages({ carriedFrom, leftOut }: PackageTable): string[] {
  const remarks = [
    carriedFrom && `Carried results are those of ${shortName(carriedFrom)}. Nothing that they depend on has changed.`,
    leftOut.length && `Left out by the config of their package: ${listed(leftOut, 10)}`,
  ]
  return remarks.filter(remark => typeof remark === 'string')
}
