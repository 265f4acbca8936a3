import { whatRan, evidenceOf } from '../../lines/what-ran/what-ran'
import { tryRead } from '../../platform/support/files'
import { fromEntry, type FileEntry } from '../../record/formats/file-entry'
import { testsOfItem } from '../../record/model/file-result'
import { withoutRepeats, type TestRun } from '../../record/model/test-catalog'
import type { Parser } from '../../syntax/parsing/parser'
import { rulesOf, type TestsFile } from './tests-file'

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
  entry: FileEntry,
  path: string,
  [first, last]: [number, number],
  parse: Parser,
): Answer {
  const result = fromEntry(data, entry, path)
  const file = whatRan(result, tryRead(path) ?? '', { ...rulesOf(data, entry), parse })
  const asked = [...file.lines.keys(), ...file.headers.keys()].filter(line => first <= line && line <= last)
  const outcomes = asked.flatMap(line => file.lines.get(line) ?? [])
  const numbers = new Set(asked.flatMap(line => evidenceOf(file, line)).flatMap(({ key }) => testsOfItem(result, key)))
  const tests = [...numbers].sort((a, b) => a - b).map(number => data.tests[number]!)
  return {
    tests: withoutRepeats(tests),
    hasCode: asked.length > 0,
    ranElsewhere: !tests.length && asked.some(line => file.headers.has(line) || file.lines.get(line)!.isCovered),
    isUnmeasured: outcomes.some(({ missed }) => missed.some(({ reason }) => reason === 'unmeasured')),
  }
}
