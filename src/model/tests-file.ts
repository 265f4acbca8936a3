import { tryRead } from '../support/files'
import type { Parser } from '../syntax/parser'
import { statementsByLine } from './line-index'
import type { TestRun } from './test-catalog'

export const TESTS_FILE = 'tests.json'

/** The format of `tests.json`. */
export interface TestsFile {
  version: 1
  /** The Vitest root, from the directory of this file. */
  root: string
  tests: TestRun[]
  /** Lists of indexes into `tests`. Each number is the step from the one before it, or from 0. */
  sets: number[][]
  files: Record<string, TestsFileEntry>
}

export interface TestsFileEntry {
  /** Of the text without BOM and with line feeds. */
  hash: string | undefined
  /** Five numbers each: start line and column, end line and column (-1 is the line's end), and an index into `sets`. */
  statements: number[]
  /** Statements that ran without a recorded test, as in data from `mergeWith`, by their index. */
  unattributed?: number[]
}

export interface Answer {
  tests: TestRun[]
  hasCode: boolean
  /** Something that is not a recorded test ran the code. */
  ranElsewhere: boolean
}

/** The tests that ran any of the lines `first` to `last` of the file at `path`, which `entry` describes. */
export function testsForLines(
  data: TestsFile,
  entry: TestsFileEntry,
  path: string,
  [first, last]: [number, number],
  parse: Parser,
): Answer {
  const rows = Array.from(
    { length: entry.statements.length / 5 },
    (_, index) => entry.statements.slice(index * 5, index * 5 + 5) as [number, number, number, number, number],
  )
  const ranges = rows.map(([line, column, endLine, endColumn]) => ({
    start: { line, column },
    end: { line: endLine, column: endColumn < 0 ? Infinity : endColumn },
  }))
  const byLine = statementsByLine(path, tryRead(path) ?? '', Object.fromEntries(ranges.entries()), parse)
  const indexes = [...byLine].flatMap(([line, ids]) => (first <= line && line <= last ? ids.map(Number) : []))

  const numbers = new Set<number>()
  for (const set of new Set(indexes.map(index => rows[index]![4]))) {
    let number = 0
    for (const step of data.sets[set]!) numbers.add((number += step))
  }
  const tests = [...numbers].sort((a, b) => a - b).map(number => data.tests[number]!)
  // A test that certainly ran the code need not be listed again as one that may have.
  const identity = ({ file, name, project }: TestRun): string => JSON.stringify([file, name, project])
  const certain = new Set(tests.filter(test => !test.shared).map(identity))
  return {
    tests: tests.filter(test => !test.shared || !certain.has(identity(test))),
    hasCode: indexes.length > 0,
    ranElsewhere: indexes.some(index => entry.unattributed?.includes(index)),
  }
}
