import libCoverage, { type FileCoverageData } from 'istanbul-lib-coverage'
import type { JudgedRun } from '../../judge/checks/judged-run'
import type { PackageTable } from '../../judge/checks/package-table'
import type { Patch } from '../../judge/patch/measure'
import { relativePath } from '../../platform/support/files'
import { listed, plural, shortName } from '../../platform/support/text'
import { figuresIn, type JudgedFigure } from '../../record/model/check'
import { figuresOf, hasMisses, KINDS, sumFigures, type Figures } from '../../record/model/figures'
import { reportedResults } from '../../record/model/file-result'
import { missedOf, type Ratio } from '../../record/model/ratio'
import { formatRange, formatRatio, toRanges } from '../wording/format'
import { cellsOf, remarksOnPackages } from '../wording/packages'
import { excerptOf, labelOf, patchMissesOf, locationsOf } from '../wording/patch-misses'
import { hasNothingToMeasure, NOTHING_TO_MEASURE, remarksOn } from '../wording/patch-text'
import { addLosses } from './markdown-losses'
import { capitalize, codeSpan, escapeText, header, MAX_BYTES, Page, row, withCodeSpans } from './markdown-page'
import { figureVerdict, verdictSection } from './markdown-verdict'

export function markdownSummary({ root, verdict, run, patch, baseline, packageTable }: JudgedRun): string {
  if (!run) return verdictSection(verdict)
  const files = reportedResults(run.files).map(({ data }) => ({ data, figures: figuresOf(data) }))
  const totals = figureRows(sumFigures(files.map(({ figures }) => figures)), figuresIn(verdict, 'thresholds'))

  const page = new Page()
  page.add('', '## Coverage', '', ...header('Total', 'Covered', 'Threshold'), ...totals)
  if (packageTable) addPackages(page, packageTable)
  if (patch) addPatch(page, patch, figuresIn(verdict, 'patch'))
  if (baseline) addLosses(page, baseline.losses, figuresIn(verdict, 'lost-coverage'))

  const share = ({ covered, total }: Ratio): number => (total ? covered / total : 1)
  const incomplete = files
    .filter(({ figures }) => hasMisses(figures))
    .sort(
      ({ figures: a }, { figures: b }) =>
        share(a.lines) - share(b.lines) ||
        missedOf(b.lines) - missedOf(a.lines) ||
        share(a.branches) - share(b.branches),
    )
  page.add('', '### Files', '')
  if (incomplete.length) page.add(...header('File', 'Lines', 'Branches', 'Functions', 'Missed lines'))
  page.addRows(incomplete, 'file', MAX_BYTES, ({ data, figures }) => {
    const ratios = [figures.lines, figures.branches, figures.functions].map(formatRatio)
    return row(escapeText(relativePath(root, data.path)), ...ratios, listRanges(uncoveredLinesOf(data)))
  })
  if (incomplete.length < files.length)
    page.add('', `${plural(files.length - incomplete.length, 'fully covered file')} not listed.`)
  if (!files.length) page.add('No file was measured.')
  return verdictSection(verdict) + page.text
}

function addPackages(page: Page, table: PackageTable): void {
  const { headings, cells } = cellsOf(table)
  page.add('', '### Packages', '', ...header(...headings))
  page.addRows(cells, 'package', MAX_BYTES / 5, one => row(...one.map(escapeText)))
  for (const remark of remarksOnPackages(table)) page.add('', `> ${escapeText(remark.slice(0, 1000))}`)
}

function addPatch(page: Page, patch: Patch, judged: JudgedFigure[]): void {
  const { name, origin, mergeBase } = patch.base
  const base = escapeText(origin ? `${name} (${origin})` : name)
  page.add('', '### Changed lines', '', `Against ${base}, from the merge base ${shortName(mergeBase)}.`, '')
  for (const remark of remarksOn(patch)) page.add(`> ${escapeText(remark.slice(0, 1000))}`, '')
  if (hasNothingToMeasure(patch)) return page.add(NOTHING_TO_MEASURE)
  page.add(...header('Changed', 'Covered', 'Threshold'), ...figureRows(patch, judged))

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

const uncoveredLinesOf = (data: FileCoverageData): number[] =>
  libCoverage.createFileCoverage(data).getUncoveredLines().map(Number)

function figureRows(figures: Figures, judged: JudgedFigure[]): string[] {
  return KINDS.map(kind => {
    const figure = judged.find(({ name }) => name === kind)
    return row(capitalize(kind), formatRatio(figures[kind]), figure ? figureVerdict(figure) : '')
  })
}

const listRanges = (lines: number[]): string => listed(toRanges(lines).map(formatRange))
