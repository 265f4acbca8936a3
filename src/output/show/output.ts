// What `show` prints.
import colors from 'tinyrainbow'
import type { Compared } from '../../judge/baseline/losses'
import type { AnnotatedLine, Annotation, LineState, LocatedMiss } from '../../lines/what-ran/annotation'
import { excerptAt } from '../../lines/what-ran/quote'
import { relativePath } from '../../platform/support/files'
import { plural, printable } from '../../platform/support/text'
import type { RunVerdict } from '../../record/model/check'
import { KINDS, type Figures } from '../../record/model/figures'
import { clickablePath } from '../wording/clickable-path'
import { formatRatio } from '../wording/format'
import { checkLines, verdictLine } from '../wording/verdict-text'

export interface ShownFile extends Annotation {
  path: string
  figures: Figures
  /** By line from 0. */
  source: string[]
  /** How many misses were left out. */
  moreMisses: number
}

export interface MissList {
  verdict: RunVerdict | undefined
  totals: Figures
  files: ShownFile[]
  /** How many files with misses were left out. */
  moreFiles: number
  partial: string | undefined
  stale: string[]
  uncompiled: string[]
  baseline: Compared | undefined
}

const figuresText = (figures: Figures): string => KINDS.map(kind => `${kind} ${formatRatio(figures[kind])}`).join(', ')

const heading = (name: string, figures: Figures): string => `${colors.bold(name)}  ${colors.dim(figuresText(figures))}`

const codeAt = (source: string[], { line, column }: LocatedMiss): string => excerptAt(source[line - 1] ?? '', column)

export const verdictText = (verdict: RunVerdict): string =>
  `${[verdictLine(verdict, 'Verdict of the last run'), ...checkLines(verdict)].join('\n')}\n`

export function missesText({ totals, files, moreFiles, stale }: MissList): string {
  const blocks = files.map(fileText)
  if (moreFiles) blocks.push(`… and ${plural(moreFiles, 'more file')} with misses. Name a folder, or add --all.`)
  const scope = stale.length ? ' of the unchanged files' : ''
  if (!files.length) blocks.push(`Every statement, function and branch${scope} ran.`)
  return [...blocks, heading(`Total${scope}`, totals)].join('\n\n')
}

function fileText({ path, figures, source, misses, moreMisses }: ShownFile): string {
  const name = clickablePath(path)
  const rows = misses.map(miss => {
    const { line, endLine, description } = miss
    const extent = endLine > line ? ` (to line ${endLine})` : ''
    const excerpt = colors.dim(printable(codeAt(source, miss)))
    return `  ${colors.red(`${name}:${line}`)}  ${printable(description)}${extent}  ${excerpt}`
  })
  if (moreMisses) rows.push(`  … and ${plural(moreMisses, 'more miss')}. Name the file to see all.`)
  return [heading(name, figures), ...rows].join('\n')
}

export function missesJson(list: MissList): string {
  const nameOf = (path: string): string => relativePath(process.cwd(), path)
  const files = list.files.map(({ path, figures, source, misses, moreMisses }) => ({
    file: nameOf(path),
    ...figures,
    places: misses.map(miss => ({ ...miss, excerpt: codeAt(source, miss) })),
    morePlaces: moreMisses,
  }))
  const [stale, uncompiled] = [list.stale.map(nameOf), list.uncompiled.map(nameOf)]
  return JSON.stringify({ ...list, files, stale, uncompiled }, null, 2)
}

const SIGNS: Record<LineState, string> = { covered: ' ', partly: '~', missed: '✗', ignored: '-' }

export function annotatedSource({ path, figures, source, lines }: ShownFile): string {
  const name = clickablePath(path)
  const counts = lines.map(({ hits }) => (hits === undefined ? '' : `${hits}×`))
  const countWidth = counts.reduce((widest, { length }) => Math.max(widest, length), 0)
  const numberWidth = String(source.length).length

  const rows = source.flatMap((text, index) => {
    const line = lines[index]!
    const number = String(index + 1).padStart(numberWidth)
    const sign = line.state ? SIGNS[line.state] : ' '
    const gutter = `${colors.dim(`${number} ${counts[index]!.padStart(countWidth)}`)} ${sign} │ `
    const margin = `${' '.repeat(numberWidth + countWidth + 3)} │ `
    const notes = line.descriptions.map(description => `${name}:${index + 1}  ${printable(description)}`)
    const below = [...underline(text, line), ...notes].map(note => margin + colors.red(note))
    return [(gutter + shaded(text, line)).trimEnd(), ...below]
  })
  return [heading(name, figures), ...rows].join('\n')
}

/** Makes control characters harmless, but keeps tabs, so that the code keeps its indentation. */
const visible = (code: string): string => code.split('\t').map(printable).join('\t')

function shaded(text: string, { state, missed }: AnnotatedLine): string {
  if (state === 'ignored') return colors.dim(visible(text))
  let output = ''
  let column = 0
  for (const { start, end } of missed) {
    output += visible(text.slice(column, start)) + colors.red(visible(text.slice(start, end)))
    column = end
  }
  return output + visible(text.slice(column))
}

/** Returns a line of `^` under the part of a line that never ran, for readers without colour. */
function underline(text: string, { missed }: AnnotatedLine): string[] {
  const isMissed = (column: number): boolean => missed.some(({ start, end }) => start <= column && column < end)
  const hasOtherCode = [...text.matchAll(/[\w$]/g)].some(({ index }) => !isMissed(index))
  if (!missed.length || !hasOtherCode) return []
  const indent = text.length - text.trimStart().length
  return [text.replace(/[^\t]/gu, (_, column: number) => (column >= indent && isMissed(column) ? '^' : ' ')).trimEnd()]
}
