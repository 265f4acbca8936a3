import type { FileCoverage } from 'istanbul-lib-coverage'
import { formatRange, formatRatio, toRanges } from '../display/format'
import { judgePatch, judgeTotals, type JudgedFigure } from '../gate/judged-figures'
import type { RunSummary } from '../gate/run-summary'
import { hasMisses } from '../model/figures'
import { missedOf } from '../model/ratio'
import type { Patch } from '../patch/measure'
import { excerptOf, labelOf, patchMissesOf, locationsOf } from '../patch/misses'
import { hasNothingToMeasure, NOTHING_TO_MEASURE, remarksOn } from '../patch/reports'
import { relativePath } from '../support/files'
import { listed, plural } from '../support/text'

/** GitHub refuses a comment of more than 65,536 characters. Bytes are counted, with room for a bot's own text. */
const MAX_BYTES = 60_000

export function markdownSummary({ root, coverageMap, thresholds, patch, problems }: RunSummary): string {
  const files = coverageMap
    .files()
    .map(path => coverageMap.fileCoverageFor(path))
    .map(file => ({ file, summary: file.toSummary() }))
  const totals = judgeTotals(
    files.map(({ summary }) => summary),
    thresholds,
  ).map(figureRow)

  const page = new Page()
  page.add('## Coverage', '', ...header('Total', 'Covered', 'Threshold'), ...totals)
  for (const problem of problems) page.add('', `> **Incomplete:** ${escapeText(problem.slice(0, 1000))}`)
  if (patch) addPatch(page, patch)

  const incomplete = files
    .filter(({ summary }) => hasMisses(summary))
    .sort(
      (a, b) =>
        a.summary.lines.pct - b.summary.lines.pct ||
        missedOf(b.summary.lines) - missedOf(a.summary.lines) ||
        a.summary.branches.pct - b.summary.branches.pct,
    )
  page.add('', '### Files', '')
  if (incomplete.length) page.add(...header('File', 'Lines', 'Branches', 'Functions', 'Missed lines'))
  page.addRows(incomplete, 'file', MAX_BYTES, ({ file, summary }) => {
    const ratios = [summary.lines, summary.branches, summary.functions].map(formatRatio)
    return row(escapeText(relativePath(root, file.path)), ...ratios, listRanges(uncoveredLinesOf(file)))
  })
  if (incomplete.length < files.length)
    page.add('', `${plural(files.length - incomplete.length, 'fully covered file')} not listed.`)
  if (!files.length) page.add('No file was measured.')
  return page.text
}

function addPatch(page: Page, patch: Patch): void {
  const { name, mergeBase } = patch.base
  page.add(
    '',
    '### Changed lines',
    '',
    `Against ${escapeText(name)}, from the merge base ${mergeBase.slice(0, 7)}.`,
    '',
  )
  for (const remark of remarksOn(patch)) page.add(`> ${escapeText(remark.slice(0, 1000))}`, '')
  if (hasNothingToMeasure(patch)) return page.add(NOTHING_TO_MEASURE)
  page.add(...header('Changed', 'Covered', 'Threshold'), ...judgePatch(patch).map(figureRow))

  const misses = patchMissesOf(patch)
  const files = patch.files.filter(file => file.misses.length).sort((a, b) => missedOf(b.lines) - missedOf(a.lines))
  if (!files.length) return
  page.add('', ...header('File', 'Changed lines', 'Missed lines', 'Missed branches on lines'))
  page.addRows(files, 'file', MAX_BYTES / 4, file => {
    const missed = [file.uncoveredLines, file.uncoveredBranchLines].map(listRanges)
    return row(escapeText(file.path), formatRatio(file.lines), ...missed)
  })
  page.add('', ...header('Not run', 'Why', 'Code'))
  page.addRows(misses, 'miss', MAX_BYTES / 2, miss =>
    row(locationsOf(miss, escapeText(miss.file.path)), withCodeSpans(labelOf(miss)), codeSpan(excerptOf(miss))),
  )
}

class Page {
  text = ''
  private bytes = 0

  add(...lines: string[]): void {
    const text = lines.map(line => `${line}\n`).join('')
    this.text += text
    this.bytes += Buffer.byteLength(text)
  }

  /** Adds a row for each item while the page stays under `limit`, and says how many were left out. */
  addRows<Item>(items: Item[], noun: string, limit: number, toRow: (item: Item) => string): void {
    for (const [index, item] of items.entries()) {
      const text = toRow(item)
      if (this.bytes + Buffer.byteLength(text) > limit)
        return this.add('', `${plural(items.length - index, `more ${noun}`)} left out, to fit in a GitHub comment.`)
      this.add(text)
    }
  }
}

const row = (...cells: string[]): string => `| ${cells.join(' | ')} |`
const header = (...cells: string[]): string[] => [row(...cells), row(...cells.map(() => '---'))]
const capitalize = (word: string): string => word[0]!.toUpperCase() + word.slice(1)
const uncoveredLinesOf = (file: FileCoverage): number[] => file.getUncoveredLines().map(Number)

function figureRow(figure: JudgedFigure): string {
  const { kind, demand, isMissed } = figure
  return row(capitalize(kind), formatRatio(figure), demand ? `${isMissed ? '❌ missed' : '✅ met'}: ${demand}` : '')
}

const listRanges = (lines: number[]): string => listed(toRanges(lines).map(formatRange))

const codeSpan = (code: string): string => `<code>${escapeText(code)}</code>`

/**
 * Turns `code` in a description into code spans. A backtick in users' code may pair up wrongly, but can do no harm,
 * since every piece is escaped.
 */
const withCodeSpans = (text: string): string =>
  text
    .split(/`([^`]+)`/)
    .map((piece, index) => (index % 2 ? codeSpan(piece) : escapeText(piece)))
    .join('')

/** Escapes text with character references, which are plain text to both Markdown and HTML, and in a table cell too. */
function escapeText(text: string): string {
  // eslint-disable-next-line no-control-regex -- a line break would end the table
  return text.replace(/[\0-\x1F\\`*[\]<>&|~$@#:!]|(?<![a-z\d])_|_(?![a-z\d])/gi, char => `&#${char.charCodeAt(0)};`)
}
