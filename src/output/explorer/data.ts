import { extname } from 'node:path'
import type { JudgedRun } from '../../judge/checks/judged-run'
import type { Patch } from '../../judge/patch/measure'
import { annotate } from '../../lines/what-ran/annotation'
import { plainText, relativePath, textDigest, tryRead } from '../../platform/support/files'
import { packageNameIn } from '../../platform/support/json'
import { fromEntry, toEntry } from '../../record/formats/file-entry'
import { sortTests, TestSets, toSteps, type SortedTests } from '../../record/formats/test-sets'
import { figuresOf, mostMissedFirst, sumFigures } from '../../record/model/figures'
import { reportedResults, withUnreported, type FileResult } from '../../record/model/file-result'
import type { Run } from '../../record/model/run'
import { parseOriginal, scriptLanguageOf } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import { describeBase } from '../wording/base'
import { remarksOn } from '../wording/patch-text'
import type { ChangeSummary, FileRow, Grammar, Overview, StoredSource, StoredTests } from './format'

export interface ExplorerInput extends JudgedRun {
  watermarks?: { lines?: [number, number] }
  parse: Parser
  /** The run's warnings. */
  remarks: string[]
}

export interface ExplorerData {
  overview: Overview
  /** Builds the stored form of one file. The files are built one at a time, so that they are never all in memory. */
  sourceAt: (index: number) => StoredSource
  tests: StoredTests | undefined
}

const WATERMARKS: [number, number] = [50, 80]

const GRAMMAR_OF: Record<string, Grammar> = {
  'js': 'javascript',
  'ts': 'typescript',
  'tsx': 'tsx',
  '.vue': 'vue',
  '.svelte': 'svelte',
}

export function explorerData(input: ExplorerInput): ExplorerData {
  const { root, run, patch, remarks } = input
  if (!run) return dataWithoutCoverage(root)
  const { rules } = run
  const byPath = (results: FileResult[]) => new Map(results.map(result => [result.data.path, result]))
  const listed = byPath(reportedResults(run.files))
  const changed = byPath(patch?.files.map(({ result }) => result) ?? [])
  const results = [...new Map([...changed, ...listed]).values()]
  results.sort((a, b) => (a.data.path < b.data.path ? -1 : 1))

  const files = results.map((result, index): FileRow => {
    const { path } = result.data
    const grammar = GRAMMAR_OF[scriptLanguageOf(path) ?? extname(path)]
    const facts = { grammar, untested: result.untested || undefined, isUnlisted: !listed.has(path) || undefined }
    return { index, path: relativePath(root, path), ...figuresOf(result.data), ...facts }
  })
  const sorted = run.catalog && sortTests(run.catalog)
  const overview: Overview = {
    title: packageNameIn(root) ?? '',
    totals: sumFigures(files.filter(({ isUnlisted }) => !isUnlisted)),
    remarks,
    watermarks: input.watermarks?.lines ?? WATERMARKS,
    files,
    change: patch && changeOf(patch, results),
    losses: input.baseline?.losses,
    packageTable: input.packageTable,
    rules: { ignoreClassMethods: rules.ignoreClassMethods, v8Hints: rules.v8Hints },
    hasTests: sorted !== undefined,
  }
  const testsOf = (result: FileResult): Set<number> =>
    new Set(withUnreported(result).flatMap(({ tests = {} }) => Object.values(tests).flat()))
  return {
    overview,
    sourceAt: index => storedSource(results[index]!, sorted, run, input.parse),
    tests: sorted && { tests: sorted.tests, byFile: results.map(result => toSteps(testsOf(result), sorted)) },
  }
}

/** The data of a page that has only a verdict, and perhaps the survivors of `mutate`. */
export function dataWithoutCoverage(root: string): ExplorerData {
  const overview: Overview = {
    title: packageNameIn(root) ?? '',
    remarks: [],
    watermarks: WATERMARKS,
    files: [],
    rules: { ignoreClassMethods: [] },
    hasTests: false,
  }
  return { overview, sourceAt: () => undefined!, tests: undefined }
}

function changeOf(patch: Patch, results: FileResult[]): ChangeSummary {
  const indexes = new Map(results.map((result, index) => [result.data.path, index]))
  const files = patch.files.toSorted(mostMissedFirst).map(file => {
    const spans = file.misses.flatMap(({ ranges }) => ranges)
    const missedLines = file.changedLines.filter(line => spans.some(({ start, end }) => start <= line && line <= end))
    return {
      index: indexes.get(file.result.data.path)!,
      ...sumFigures([file]),
      changedLines: file.changedLines,
      missedLines,
    }
  })
  const remarks = remarksOn({ ...patch, partial: undefined })
  return { base: describeBase(patch.base), totals: sumFigures([patch]), remarks, files }
}

function storedSource(
  result: FileResult,
  sorted: SortedTests | undefined,
  { rules }: Run,
  parse: Parser,
): StoredSource {
  const { path } = result.data
  const sets = new TestSets(sorted)
  const stored = { entry: toEntry({ ...result, hash: undefined }, sets), sets: sets.toSteps() }
  const onDisk = tryRead(path)
  if (onDisk === undefined || (result.hash !== undefined && result.hash !== textDigest(onDisk))) return stored
  const text = plainText(onDisk)
  const language = scriptLanguageOf(path)
  if (language) return { ...stored, text, language }
  // Storing a result renumbers its items. The annotation must use the new numbers, since the page will.
  const renumbered = fromEntry(stored, stored.entry, path)
  return { ...stored, text, annotation: annotate(renumbered, parseOriginal(path, text, parse), rules) }
}
