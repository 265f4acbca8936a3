// What an incremental run knows of the runs before it. Paths are from the Vitest root.
import { mkdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import type { Outline } from '../model/outline'
import type { TestRecord } from '../runtime/store'
import { getOrCreate } from '../support/collections'
import { codeOf } from '../support/errors'
import { writeAtomically } from '../support/files'

const VERSION = 1

export const RECORDS_FILE = 'records.json.gz'

/** A digest of the content, and what `stat` said then, which saves reading the file again. */
export type FileState = [digest: string, stamp: string]

export interface CountedModule {
  /** Vite's id, query included. */
  id: string
  counts: string
  tests?: Omit<TestRecord, 'file'>[]
}

export interface TestFileRecord {
  project: string
  file: string
  /** Why it has to run next time, whatever changes. Its modules are kept all the same, to explain changes. */
  doubt?: string
  /** Vite's environment. */
  environment: string
  counted: CountedModule[]
  /** Modules that have no counters, and its snapshot. */
  loaded: string[]
  /** Ids of modules that a plugin supplies. */
  virtual: string[]
  /** Files and aspects of paths that it uses in other ways. They may have further users that nothing records. */
  read: string[]
  /** It may depend on any stylesheet, since Vite joins them without modules, or on any file at all. */
  sees?: 'styles' | 'everything'
}

/** Every record without a doubt holds for the states and outlines that are stored with it. */
export interface Records {
  /** Digests of all else that shapes results, by a name for the user. */
  settings: Record<string, string>
  /** The files that git lists. */
  listing: Record<string, FileState>
  /** Digests of other files that records name. */
  unlisted: Record<string, string>
  /** Files that every test depends on. */
  shared: string[]
  /** See `namesakesOf`. */
  namesakes: string[]
  /** By `moduleKey`: the outlines of counted modules, and the digests of virtual ones. */
  outlines: Record<string, Outline>
  virtual: Record<string, string>
  tests: TestFileRecord[]
}

export function moduleKey(
  { project, environment }: Pick<TestFileRecord, 'project' | 'environment'>,
  id: string,
): string {
  return JSON.stringify([project, environment, id])
}

/** Test files mostly name the same modules, with the same counts. So each text stands once, in `texts`. */
interface Stored extends Omit<Records, 'tests'> {
  version: number
  texts: string[]
  tests: StoredTest[]
}

type StoredTest = Omit<TestFileRecord, 'counted' | 'loaded'> & {
  counted: [id: number, counts: number, tests?: CountedModule['tests']][]
  loaded: number[]
}

export function writeRecords(path: string, records: Records): void {
  const numbers = new Map<string, number>()
  const numberOf = (text: string): number => getOrCreate(numbers, text, () => numbers.size)
  const tests = records.tests.map((test): StoredTest => ({
    ...test,
    counted: test.counted.map(({ id, counts, tests }) =>
      tests ? [numberOf(id), numberOf(counts), tests] : [numberOf(id), numberOf(counts)],
    ),
    loaded: test.loaded.map(numberOf),
  }))
  const stored: Stored = { version: VERSION, ...records, texts: [...numbers.keys()], tests }
  mkdirSync(dirname(path), { recursive: true })
  writeAtomically(path, gzipSync(JSON.stringify(stored), { level: 1 }))
}

/** The records, or why there are none. The checksum of gzip tells a file that is damaged or cut short. */
export function readRecords(path: string): Records | string {
  try {
    const { version, texts, tests, ...rest } = JSON.parse(gunzipSync(readFileSync(path)).toString()) as Stored
    if (version !== VERSION) return 'the records are of another version'
    const whole = tests.map(test => ({
      ...test,
      counted: test.counted.map(([id, counts, tests]) => ({ id: texts[id]!, counts: texts[counts]!, tests })),
      loaded: test.loaded.map(number => texts[number]!),
    }))
    return { ...rest, tests: whole }
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? 'there are no records yet' : 'the records are damaged'
  }
}
