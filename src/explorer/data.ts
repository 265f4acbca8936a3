import { extname } from 'node:path'
import { partialRemark } from '../display/format'
import { judgePatch, judgeTotals } from '../gate/judged-figures'
import type { RunSummary } from '../gate/run-summary'
import { figuresOf, mostMissedFirst, sumFigures } from '../model/figures'
import { reportedResults, withUnreported, type FileResult } from '../model/file-result'
import type { RunFacts } from '../model/run-facts'
import type { Patch } from '../patch/measure'
import { remarksOn } from '../patch/reports'
import { sortTests, TestSets, toSteps, type SortedTests } from '../record/test-sets'
import { fromEntry, toEntry } from '../record/file-entry'
import { plainText, relativePath, tryRead } from '../support/files'
import { packageNameIn } from '../support/json'
import { parseOriginal, scriptLanguageOf } from '../syntax/original'
import type { Parser } from '../syntax/parser'
import { annotate } from '../verdict/annotation'
import type { Change, FileRow, Gate, Grammar, Overview, StoredSource, StoredTests } from './format'

export interface ExplorerInput extends RunSummary, Omit<RunFacts, 'hashOf'> {
  watermarks?: { lines?: [number, number] }
  parse: Parser
  judge: () => Gate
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
  const { root, outcome, patch, rules } = input
  const byPath = (results: FileResult[]) => new Map(results.map(result => [result.data.path, result]))
  const listed = byPath(reportedResults(outcome.files))
  const changed = byPath(patch?.files.map(({ result }) => result) ?? [])
  const results = [...new Map([...changed, ...listed]).values()]
  results.sort((a, b) => (a.data.path < b.data.path ? -1 : 1))

  const files = results.map((result, index): FileRow => {
    const { path } = result.data
    const grammar = GRAMMAR_OF[scriptLanguageOf(path) ?? extname(path)]
    const facts = { grammar, untested: result.untested || undefined, isUnlisted: !listed.has(path) || undefined }
    return { index, path: relativePath(root, path), ...figuresOf(result.data), ...facts }
  })
  const sorted = outcome.catalog && sortTests(outcome.catalog)
  const overview: Overview = {
    title: packageNameIn(root) ?? '',
    totals: judgeTotals(
      files.filter(({ isUnlisted }) => !isUnlisted),
      input.thresholds,
    ),
    gate: gateOf(input),
    watermarks: input.watermarks?.lines ?? WATERMARKS,
    files,
    change: patch && changeOf(patch, results),
    losses: input.baseline?.losses,
    rules: { ignoreClassMethods: rules.ignoreClassMethods, v8Hints: rules.v8Hints },
    hasTests: sorted !== undefined,
  }
  const testsOf = (result: FileResult): Set<number> =>
    new Set(withUnreported(result).flatMap(({ tests = {} }) => Object.values(tests).flat()))
  return {
    overview,
    sourceAt: index => storedSource(results[index]!, sorted, input),
    tests: sorted && { tests: sorted.tests, byFile: results.map(result => toSteps(testsOf(result), sorted)) },
  }
}

/** The data of a page that `mutate` writes when no coverage run has. */
export function dataWithoutCoverage(root: string): ExplorerData {
  const overview: Overview = {
    title: packageNameIn(root) ?? '',
    totals: [],
    gate: { isSet: false, failures: [], hasFailedTests: false, remarks: ['No coverage was measured.'] },
    watermarks: WATERMARKS,
    files: [],
    rules: { ignoreClassMethods: [] },
    hasTests: false,
  }
  return { overview, sourceAt: () => undefined!, tests: undefined }
}

function gateOf({ judge, problems, outcome: { partial } }: ExplorerInput): Gate {
  const { remarks, ...gate } = judge()
  const unsaid = problems.filter(problem => !gate.failures.some(failure => failure.includes(problem)))
  const partly = partial ? [partialRemark(partial)] : []
  return { ...gate, remarks: [...unsaid.map(problem => `Incomplete: ${problem}`), ...partly, ...remarks] }
}

function changeOf(patch: Patch, results: FileResult[]): Change {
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
  return { base: patch.base.name, mergeBase: patch.base.mergeBase, totals: judgePatch(patch), remarks, files }
}

function storedSource(result: FileResult, sorted: SortedTests | undefined, input: ExplorerInput): StoredSource {
  const { path } = result.data
  const sets = new TestSets(sorted)
  const stored = { entry: toEntry(result, undefined, sets), sets: sets.toSteps() }
  const onDisk = input.wasEdited(path) ? undefined : tryRead(path)
  if (onDisk === undefined) return stored
  const text = plainText(onDisk)
  const language = scriptLanguageOf(path)
  if (language) return { ...stored, text, language }
  // Storing a result renumbers its items. The annotation must use the new numbers, since the page will.
  const renumbered = fromEntry(stored, stored.entry, path)
  return { ...stored, text, annotation: annotate(renumbered, parseOriginal(path, text, input.parse), input.rules) }
}
