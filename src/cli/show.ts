import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { annotate } from '../lines/what-ran/annotation'
import { findRun, noData, type MeasuredFile, type RunData } from '../output/show/find-run'
import { lossesOf } from '../output/show/losses'
import {
  annotatedSource,
  missesJson,
  missesText,
  verdictText,
  type MissList,
  type ShownFile,
} from '../output/show/output'
import { clickablePath } from '../output/wording/clickable-path'
import { partialRemark } from '../output/wording/format'
import { lossesText, MAX_LOSSES, totalsText } from '../output/wording/losses-text'
import { UserError } from '../platform/support/errors'
import { isInside, plainText, realPath, tryRead } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import { figuresOf, hasMisses, mostMissedFirst, sumFigures, type Figures } from '../record/model/figures'
import { loadBabelParser } from '../syntax/parsing/babel-parser'
import { parseOriginal } from '../syntax/parsing/original'
import { keepColoursForTerminals } from './colours'
import { parseCommand } from './usage'

const MAX_FILES = 10
const MAX_MISSES = 8

export async function show(args: string[]): Promise<void> {
  const { values, positionals } = parseCommand(args, {
    json: { type: 'boolean' },
    all: { type: 'boolean' },
    dir: { type: 'string' },
  })
  keepColoursForTerminals()
  const absent = positionals.find(target => !existsSync(target))
  if (absent !== undefined) throw new UserError(`${printable(absent)} does not exist.`)
  const targets = [...new Set(positionals.map(target => realPath(resolve(target))))]
  const selects = (path: string): boolean => !targets.length || targets.some(target => isInside(target, path))

  const run = await findRun(targets[0] ?? realPath(process.cwd()), values.dir, selects)
  const { verdict } = run
  if (verdict && !values.json) console.log(verdictText(verdict))
  if (run.isVerdictOnly) throw noData(' for the last run')
  const selected = run.files.filter(({ path }) => selects(path))
  const uncompiled = run.uncompiled.filter(selects)
  assertMeasured(targets, run)
  const stale = selected.filter(file => !file.fits()).map(({ path }) => path)
  const current = selected.filter(({ path }) => !stale.includes(path))
  if (!current.length) throw stale.length ? hasChanged(stale) : new UserError('The last run measured no file.')

  const isOneFile = targets.length === 1 && current[0]!.path === targets[0]
  const baseline = lossesOf(run, path => selects(path) && !stale.includes(path))
  const list = {
    ...listMisses(current, isOneFile, values.all),
    verdict,
    partial: run.partial,
    stale,
    uncompiled,
    baseline,
  }
  if (values.json) console.log(missesJson(list))
  else console.log(isOneFile ? annotatedSource(list.files[0]!) : missesText(list))
  if (baseline && !values.json) {
    const scope = targets.length || stale.length ? ' in these files' : ''
    console.log(
      `\n${totalsText(baseline)}\n${lossesText(baseline, process.cwd(), values.all ? Infinity : MAX_LOSSES, scope)}`,
    )
  }

  if (run.partial) console.error(partialRemark(printable(run.partial)))
  if (uncompiled.length) console.error(`Not measured, as it did not compile: ${listed(uncompiled.map(clickablePath))}`)
  if (stale.length) throw hasChanged(stale)
}

function assertMeasured(targets: string[], { files, uncompiled }: RunData): void {
  const unknown = targets.find(target => !files.some(({ path }) => isInside(target, path)))
  if (unknown === undefined) return
  const cause = uncompiled.some(path => isInside(unknown, path))
    ? 'It did not compile.'
    : 'It has no statements, is newer than that run, or the coverage options leave it out.'
  throw new UserError(`${clickablePath(unknown) || '.'} was not measured in the last run. ${cause}`)
}

function hasChanged(paths: string[]): UserError {
  const subject = `${listed(paths.map(clickablePath))} ${paths.length > 1 ? 'have' : 'has'}`
  return new UserError(`${subject} changed since the run, so its data is not shown. Run the tests with coverage again.`)
}

/** Picks the files and misses to show. Only the files that are shown are parsed. */
function listMisses(
  files: MeasuredFile[],
  isOneFile: boolean,
  wantsAll = false,
): Pick<MissList, 'totals' | 'files' | 'moreFiles'> {
  const rated = files.map(file => ({ ...file, figures: figuresOf(file.result.data) }))
  const worst = rated
    .filter(file => isOneFile || file.result.untested || hasMisses(file.figures) || hasOtherMisses(file, wantsAll))
    .sort((a, b) => mostMissedFirst(a.figures, b.figures))
  const shown = wantsAll ? worst : worst.slice(0, MAX_FILES)
  return {
    totals: sumFigures(rated.map(({ figures }) => figures)),
    files: shown.map(file => toShown(file, wantsAll || isOneFile ? Infinity : MAX_MISSES)),
    moreFiles: worst.length - shown.length,
  }
}

/**
 * Whether a file with 100% in every figure has a miss all the same. Finding out takes parsing the file, so that is done
 * only with `--all`, or when one of its unreported items never ran.
 */
function hasOtherMisses(file: MeasuredFile & { figures: Figures }, wantsAll: boolean): boolean {
  const { unreported } = file.result
  const isSuspect = wantsAll || (!!unreported && hasMisses(figuresOf(unreported.data)))
  return isSuspect && toShown(file, 1).misses.length > 0
}

function toShown({ path, result, rules, figures }: MeasuredFile & { figures: Figures }, maxMisses: number): ShownFile {
  const text = plainText(tryRead(path) ?? '')
  const { lines, misses } = annotate(result, parseOriginal(path, text, loadBabelParser()), rules)
  const longest = new Set(misses.toSorted((a, b) => b.endLine - b.line - (a.endLine - a.line)).slice(0, maxMisses))
  const source = text.replace(/\n$/, '').split('\n')
  return {
    path,
    figures,
    source,
    lines,
    misses: misses.filter(miss => longest.has(miss)),
    moreMisses: misses.length - longest.size,
  }
}
