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
import { addLosses } from './markdown-losses'
import { capitalize, codeSpan, escapeText, header, MAX_BYTES, Page, row, withCodeSpans } from './markdown-page'

export function markdownSummary({ root, coverageMap, thresholds, patch, baseline, problems }: RunSummary): string {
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
  if (baseline) addLosses(page, baseline.losses)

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

const uncoveredLinesOf = (file: FileCoverage): number[] => file.getUncoveredLines().map(Number)

function figureRow(figure: JudgedFigure): string {
  const { kind, demand, isMissed } = figure
  return row(capitalize(kind), formatRatio(figure), demand ? `${isMissed ? '❌ missed' : '✅ met'}: ${demand}` : '')
}

const listRanges = (lines: number[]): string => listed(toRanges(lines).map(formatRange))
