import libCoverage, { type CoverageMap, type FileCoverageData } from 'istanbul-lib-coverage'
import { getOrCreate, mapValues } from '../../platform/support/collections'
import type { IgnoreRules } from './rules'
import type { UnreportedLinks } from './unreported'

/** The coverage of one file, from one transform, one shard or another tool, or merged from several. */
export interface FileResult {
  data: FileCoverageData
  /** No test loaded the file. When results are merged, such a result gives way to one from a test. */
  untested?: boolean
  /** Which part of its file it is, when a plugin makes several modules of that, such as a script and a template. */
  part?: string
  /**
   * Why the file has no row in the reports: it compiles to nothing, its code has no items, or `--changed` leaves it
   * out. The result is kept because the patch gate needs it.
   */
  rowless?: 'no-code' | 'no-items' | 'unchanged'
  /**
   * The digest of the text that was compiled. It is absent for a source that is not on disk. It is empty, which fits no
   * text, when the file changed while the tests ran.
   */
  hash?: string
  /** By the key of an item, the tests that ran it, as numbers from a `TestCatalog`. */
  tests?: Record<string, number[]>
  unreported?: Unreported
  /** These replace the run's rules, when that is joined of runs whose rules differ. */
  rules?: IgnoreRules
}

export interface Unreported extends UnreportedLinks, Pick<FileResult, 'data' | 'tests'> {}

export const isItemless = ({ rowless }: FileResult): boolean => rowless === 'no-code' || rowless === 'no-items'

/** Returns a result and, as a second result, its unreported items if it has any. */
export const withUnreported = (result: FileResult): FileResult[] => [result, result.unreported ?? []].flat()

/** The prefix that tells the key of an unreported item from the keys of the reported items of its file. */
export const UNREPORTED_KEY = 'u'

/** The tests that ran an item of a file, reported or not. */
export function testsOfItem({ tests, unreported }: FileResult, key: string): number[] {
  return (key.startsWith(UNREPORTED_KEY) ? unreported?.tests?.[key.slice(UNREPORTED_KEY.length)] : tests?.[key]) ?? []
}

/** Gives the tests of a result the numbers of another catalog. A test that gets none is dropped. */
export function renumberTests(result: FileResult, numberOf: (number: number) => number | undefined): void {
  // Items that share a list go on sharing one.
  const lists = new Map<number[], number[]>()
  const renumber = (numbers: number[]): number[] =>
    getOrCreate(lists, numbers, () => numbers.flatMap(number => numberOf(number) ?? []))
  for (const part of withUnreported(result)) part.tests &&= mapValues(part.tests, renumber)
}

export function reportedResults(files: Map<string, FileResult>): FileResult[] {
  return [...files.values()].filter(({ rowless }) => !rowless)
}

export function toCoverageMap(files: Map<string, FileResult>): CoverageMap {
  // The data is put in afterwards, since the constructor would unpack it.
  const entries = reportedResults(files).map(({ data }) => [
    data.path,
    Object.assign(libCoverage.createFileCoverage(data.path), { data }),
  ])
  return libCoverage.createCoverageMap(Object.fromEntries(entries))
}
