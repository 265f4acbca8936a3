// What an incremental run knows of the runs before it. Paths are from the Vitest root.
import type { Outline } from '../../compile/outline/outline'
import { getOrCreate } from '../../platform/support/collections'
import { codeOf } from '../../platform/support/errors'
import { digest } from '../../platform/support/files'
import { readGzippedJson, TooLarge, writeGzippedJson } from '../../platform/support/gzipped-json'
import { inMegabytes, MAX_BYTES } from '../../platform/support/size-limit'
import type { TestFileStates } from '../../platform/vitest/test-results'
import type { FileState } from '../trace/file-states'

const VERSION = 5

const TOO_LARGE = `the records hold over ${inMegabytes(MAX_BYTES)}: turn off perTest, or run each package by itself`

/** Each selection of projects has records of its own. */
export const recordsFileOf = (projects: string[] | undefined): string =>
  `records${projects ? `-${digest(...projects).slice(0, 8)}` : ''}.json.gz`

/** Also matches the draft that is written first. */
export const isRecordsFile = (name: string): boolean => /^records(-[\da-f]{8})?\.json\.gz/.test(name)

export interface CountedModule {
  /** Vite's id, query included. */
  id: string
  counts: string
  tests?: { name?: string; shared?: boolean; slots: number[] }[]
}

export interface TestFileRecord {
  project: string
  file: string
  /** Why the test file has to run next time even if nothing changes. */
  mustRerunBecause?: string
  /** The name of the Vite environment that compiled its modules. */
  environment: string
  counted: CountedModule[]
  /**
   * The modules without counters that Vite compiled for the test file, such as that file itself, helpers and
   * stylesheets.
   */
  uncounted: string[]
  /**
   * The files, folders and packages that the test file used in any other way. See dependency-kinds.ts for the format.
   */
  dependencies: string[]
  /** The names of the environment variables that the test file read. */
  variables: string[]
  /**
   * Set when the test file may use files in a way that cannot be observed: any file that git lists, or any that is
   * added.
   */
  mayUse?: 'any file' | 'a new file'
  /** The test file has a glob or a computed import, through which it may list the exports of any of its modules. */
  seesAnyExports?: true
  /** With `perTest`, the file's tests. A baseline asks whether one is gone or skipped. */
  tests?: TestFileStates['tests']
}

/** The project and the Vite environment in which a module is compiled. */
export type CompileTarget = Pick<TestFileRecord, 'project' | 'environment'>

/**
 * All records of a project. Each test file's record is valid for the file states and outlines that are stored here,
 * unless it has `mustRerunBecause`.
 */
export interface Records {
  /** A digest of each setting that shapes results. The keys are names for messages, such as "the option pool". */
  settings: Record<string, string>
  /** The salt of the seals, and the state of each variable that a test file read. */
  salt: string
  variables: Record<string, string>
  /** The files that git lists. */
  listing: Record<string, FileState>
  /** The dependencies that records name and git does not list. */
  unlisted: Record<string, FileState>
  /** The contents of installed packages, by their folders. */
  packages: Record<string, FileState>
  /** The dependencies of every test. */
  shared: string[]
  /**
   * These three are keyed by `moduleKey`. They hold the outline of each module with counters, a digest of each module
   * without, and where the imports of both lead.
   */
  outlines: Record<string, Outline>
  compiled: Record<string, string>
  resolved: Record<string, [specifier: string, target: string][]>
  tests: TestFileRecord[]
}

export function moduleKey({ project, environment }: CompileTarget, id: string): string {
  return JSON.stringify([project, environment, id])
}

export function splitModuleKey(key: string): [CompileTarget, id: string] {
  const [project, environment, id] = JSON.parse(key) as [string, string, string]
  return [{ project, environment }, id]
}

/**
 * The records as they are on disk. Most test files name the same modules with the same counts, so each string is stored
 * once in `texts`, and referred to by its index.
 */
interface Stored extends Omit<Records, 'tests'> {
  version: number
  texts: string[]
  tests: StoredTest[]
}

type StoredTest = Omit<TestFileRecord, 'counted' | 'uncounted' | 'dependencies' | 'variables'> & {
  counted: [id: number, counts: number, tests?: CountedModule['tests']][]
  uncounted: number[]
  dependencies: number[]
  variables: number[]
}

export function writeRecords(path: string, records: Records): void {
  const numbers = new Map<string, number>()
  const numberOf = (text: string): number => getOrCreate(numbers, text, () => numbers.size)
  const tests = records.tests.map((test): StoredTest => ({
    ...test,
    counted: test.counted.map(({ id, counts, tests }) =>
      tests ? [numberOf(id), numberOf(counts), tests] : [numberOf(id), numberOf(counts)],
    ),
    uncounted: test.uncounted.map(numberOf),
    dependencies: test.dependencies.map(numberOf),
    variables: test.variables.map(numberOf),
  }))
  const stored: Stored = { version: VERSION, ...records, texts: [...numbers.keys()], tests }
  writeGzippedJson(path, stored, TOO_LARGE, 1)
}

/** Returns the records, or a sentence on why there are none. */
export function readRecords(path: string): Records | string {
  try {
    const { version, texts, tests, ...rest } = readGzippedJson(path) as Stored
    if (version !== VERSION) return 'the records are of another version'
    const whole = tests.map(test => ({
      ...test,
      counted: test.counted.map(([id, counts, tests]) => ({ id: texts[id]!, counts: texts[counts]!, tests })),
      uncounted: test.uncounted.map(number => texts[number]!),
      dependencies: test.dependencies.map(number => texts[number]!),
      variables: test.variables.map(number => texts[number]!),
    }))
    return { ...rest, tests: whole }
  } catch (error) {
    if (error instanceof TooLarge) return TOO_LARGE
    return codeOf(error) === 'ENOENT' ? 'there are no records yet' : 'the records are damaged'
  }
}
