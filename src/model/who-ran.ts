import { tryRead } from '../support/files'
import type { Parser } from '../syntax/parser'
import type { TestRun } from './test-catalog'
import { fromEntry, type TestsFile, type TestsFileEntry } from './tests-file'
import { whatRan } from './what-ran'

export interface Answer {
  tests: TestRun[]
  hasCode: boolean
  /** Something that is not a recorded test ran the code. */
  ranElsewhere: boolean
  /** The data cannot show whether some of the code ran. */
  isUnmeasured: boolean
}

/** The tests that ran any of the lines `first` to `last` of the file at `path`, which `entry` describes. */
export function whoRan(
  data: TestsFile,
  entry: TestsFileEntry,
  path: string,
  [first, last]: [number, number],
  parse: Parser,
): Answer {
  const result = fromEntry(data, entry, path)
  const { ignoreClassMethods = [], v8Hints } = data
  const reading = { parse, ignoreClassMethods, v8Hints, hasStatementsOnly: !entry.functions }
  const { lines } = whatRan(result, tryRead(path) ?? '', reading)
  const verdicts = [...lines].filter(([line]) => first <= line && line <= last).map(([, verdict]) => verdict)

  const numbers = new Set(verdicts.flatMap(({ witnesses }) => witnesses).flatMap(({ key }) => result.tests![key]!))
  const tests = [...numbers].sort((a, b) => a - b).map(number => data.tests[number]!)
  // A test that certainly ran the code need not be listed again as one that may have.
  const identity = ({ file, name, project }: TestRun): string => JSON.stringify([file, name, project])
  const certain = new Set(tests.filter(test => !test.shared).map(identity))
  return {
    tests: tests.filter(test => !test.shared || !certain.has(identity(test))),
    hasCode: verdicts.length > 0,
    ranElsewhere: !tests.length && verdicts.some(({ isCovered }) => isCovered),
    isUnmeasured: verdicts.some(({ missed }) => missed.some(({ reason }) => reason === 'unmeasured')),
  }
}
