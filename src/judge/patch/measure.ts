import { whatRan, type ReadingOptions } from '../../lines/what-ran/what-ran'
import type { Measurement } from '../../measure/collect/measurement'
import type { PatchBase } from '../../platform/git/base'
import { Change } from '../../platform/git/change'
import type { Checkout } from '../../platform/git/checkout'
import { addedLines } from '../../platform/git/line-diff'
import { placesOnHead, type OnHead } from '../../platform/git/pull-request'
import { relativePath } from '../../platform/support/files'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { KINDS, sumFigures, type Figures } from '../../record/model/figures'
import type { FileResult } from '../../record/model/file-result'
import { emptyFile } from '../../record/model/istanbul-data'
import type { PackagesOfRun } from '../../record/model/packages'
import { filesKnownTo, filesWithGap, whyPartial, type Run } from '../../record/model/run'
import { isAsset } from '../../syntax/parsing/counted-code'
import { isCodeFile } from '../../syntax/parsing/original'
import { changedLinesOf } from './formatting'
import { measureLines, type ChangedCode } from './measure-file'
import { thresholdsOf, type PatchOptions, type PatchThresholds } from './options'
import { isUncountedPage, linesOfScripts } from './pages'
import { placeAmong } from './source-folders'
import { templateOwners } from './template-owners'

export interface PatchFile extends ChangedCode {
  /** The file's path from the Vitest root. */
  path: string
  absolutePath: string
  /** The file's text, by line from 0. */
  source: string[]
  result: FileResult
  changedLines: number[]
  /** The file's path and lines in the pull request's head, where GitHub shows annotations. */
  onHead: OnHead
}

export interface Patch extends Figures {
  base: PatchBase
  thresholds: PatchThresholds
  /** How many lines may have misses, whatever the thresholds say. */
  tolerate: number
  files: PatchFile[]
  /** Changed files that did not compile, from the Vitest root. */
  uncompiled: string[]
  /** Without `include`, the changed code files that are outside the folders of measured code. */
  outside: string[]
  /** Submodules whose new commits could not be compared with the base's, from the Vitest root. */
  submodulesWithoutBase: string[]
  /** The command that mends that. */
  fetchSubmodules: string
  /** How many changed lines were left out, and why. */
  leftOut: { formatting: number; ignored: number }
  /** Files in which too much has changed for `ignoreFormatting`, so that every changed line counts. */
  tooLarge: string[]
  /** Why not every test ran. */
  partial?: string
  /** The values of `--project`. */
  projects?: string[]
}

export interface PatchSources {
  /** It lacks untested files after a rerun in watch mode, with `all: false`, and with `--changed`. */
  run: Run
  checkout: Checkout
  packages?: PackagesOfRun
  selection: FileSelection
  measurement: Measurement
  reading: ReadingOptions
}

export async function measurePatch(options: PatchOptions, sources: PatchSources): Promise<Patch> {
  const { run, checkout, selection, measurement, reading } = sources
  const { root } = run
  const inRun = new Set(filesKnownTo(run))
  const { git, base } = checkout
  const known = [...inRun, ...(await selection.listMatching())]
  const change = new Change(git, base.mergeBase, { root, known, isWanted: selection.measures })
  const { submodulesWithoutBase, fetchSubmodules } = change
  const isCode = (file: string): boolean => isCodeFile(file) || run.files.has(file) || selection.hasPatterns
  const changedCode = change.files.filter(isCode)
  const measured = await measurement.including(run, [...changedCode, ...templateOwners(changedCode, known)])

  const failsToCompile = new Set(filesWithGap(measured, 'does-not-compile'))
  const hasCode = (file: string): boolean =>
    failsToCompile.has(file) ||
    isUncountedPage(file, measured) ||
    (measured.files.has(file) && measured.files.get(file)!.rowless !== 'no-code' && !isAsset(file, reading.parse))
  const diffs = change.diffs(change.files.filter(hasCode))
  const onHead = placesOnHead(git, root, [...diffs.keys()])
  const patch = { base, thresholds: thresholdsOf(options), tolerate: options.tolerate ?? 0, partial: whyPartial(run) }
  const files: PatchFile[] = []
  const uncompiled: string[] = []
  const outside: string[] = []
  const tooLarge: string[] = []
  let placeOf: ReturnType<typeof placeAmong> | undefined
  const leftOut = { formatting: 0, ignored: 0 }

  for (const absolutePath of [...diffs.keys()].sort()) {
    const diff = diffs.get(absolutePath)!
    if (!diff.hunks.length) continue
    const path = relativePath(root, absolutePath)
    const isPage = isUncountedPage(absolutePath, measured)
    const result = isPage ? { data: emptyFile(absolutePath) } : measured.files.get(absolutePath)
    const place =
      inRun.has(absolutePath) || selection.hasPatterns
        ? 'source'
        : (placeOf ??= placeAmong(inRun, root, sources.packages))(absolutePath)
    if (place === 'tooling') continue
    if (place === 'unknown') outside.push(path)
    else if (!result) uncompiled.push(path)
    else {
      const outcomes = whatRan(result, diff.after, reading)
      const scriptLines = isPage ? linesOfScripts(diff.after) : undefined
      const isCodeLine = (line: number): boolean => scriptLines?.has(line) ?? true
      const added = addedLines(diff).filter(isCodeLine)
      const { lines, isTooLarge } = changedLinesOf(absolutePath, diff, options, reading.parse)
      const changed = lines.filter(isCodeLine)
      if (isTooLarge) tooLarge.push(path)
      const code = measureLines(outcomes, changed, !result.untested)
      const countOf = (lines: number[]): number => lines.filter(line => outcomes.lines.has(line)).length
      leftOut.formatting += countOf(added) - countOf(changed)
      leftOut.ignored += code.ignoredLines.length
      const source = diff.after.split('\n')
      if (KINDS.some(kind => code[kind].total))
        files.push({
          ...code,
          path,
          absolutePath,
          source,
          result,
          changedLines: changed,
          onHead: onHead.get(absolutePath)!,
        })
    }
  }
  return {
    ...patch,
    ...sumFigures(files),
    files,
    uncompiled,
    outside,
    submodulesWithoutBase,
    fetchSubmodules,
    leftOut,
    tooLarge,
    projects: run.projects,
  }
}
