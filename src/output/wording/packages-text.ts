import colors from 'tinyrainbow'
import type { PackageTable } from '../../judge/checks/package-table'
import { printable } from '../../platform/support/text'
import { cellsOf, remarksOnPackages } from './packages'

export function packagesText(table: PackageTable): string {
  const { headings, cells } = cellsOf(table)
  const rows = [headings, ...cells].map(row => row.map(printable))
  const widths = headings.map((_, column) => Math.max(...rows.map(row => row[column]!.length)))
  // The bar keeps a CI runner from taking a package's name for a command.
  const lines = rows.map(row => `| ${row.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`)
  return [`${colors.blue(' % ')}Coverage by package`, ...lines, ...remarksOnPackages(table).map(printable)].join('\n')
}
