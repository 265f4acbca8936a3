// Keeps the records that each baseline was joined of. A record is stored once, however many commits it is valid for.
import { mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as v from 'valibot'
import { quietly, UserError } from '../../platform/support/errors'
import { digest, modifiedAt, relativePath, slash, writeAtomically } from '../../platform/support/files'
import { shortName } from '../../platform/support/text'
import type { RecordedRun } from '../../record/formats/format'
import { readRecord } from '../../record/formats/read-record'
import { suiteOf } from '../records/whole-suite'

const VERSION = 1
/** As many as there are baselines. */
const KEPT = 20

const entryShape = v.object({
  file: v.pipe(v.string(), v.regex(/^\w+\.jsonl\.gz$/)),
  root: v.string(),
  suite: v.string(),
})
const listShape = v.object({ version: v.number(), records: v.array(entryShape) })

/** A record's file in the store, its root from that of `check`, and its key from `suiteOf`. */
export type StoredRecord = v.InferOutput<typeof entryShape>

export class RecordStore {
  private readonly directory: string

  constructor(
    baselines: string,
    private readonly root: string,
    /** The suite that `check` judges. */
    private readonly key: string,
  ) {
    this.directory = join(baselines, 'packages')
  }

  commits(): Set<string> {
    return new Set(this.listNames(this.key).map(name => name.split('-', 1)[0]!))
  }

  /** The records of a commit, with absolute roots. A `UserError` says what is wrong, in words that follow "as". */
  recordsOf(commit: string): StoredRecord[] {
    const list = this.readList(this.listOf(commit))
    const subject = `the list of the records of ${shortName(commit)}`
    if (!list) throw new UserError(`${subject} is damaged`)
    if (list.version > VERSION) throw new UserError(`${subject} needs a later vitest-istanbul`)
    quietly(() => utimesSync(this.listOf(commit), new Date(), new Date()))
    return list.records.map(entry => ({ ...entry, root: slash(resolve(this.root, entry.root)) }))
  }

  read({ file, root }: StoredRecord): Promise<RecordedRun> {
    return readRecord(join(this.directory, file), this.root, root)
  }

  write(commit: string, records: RecordedRun[]): void {
    mkdirSync(this.directory, { recursive: true })
    const entries = records.map((record): StoredRecord => {
      const file = `${digest(record.run.id)}.jsonl.gz`
      const path = join(this.directory, file)
      // Writing a given record again mends a damaged copy.
      if (path !== record.path) writeAtomically(path, gzipSync(readFileSync(record.path), { level: 1 }))
      return { file, root: relativePath(this.root, record.run.root), suite: suiteOf(record, this.root) }
    })
    writeAtomically(this.listOf(commit), JSON.stringify({ version: VERSION, records: entries }))
    this.prune()
  }

  private prune(): void {
    const pathsOf = (key: string): string[] => this.listNames(key).map(name => join(this.directory, name))
    const newestFirst = pathsOf(this.key).sort((a, b) => modifiedAt(b)! - modifiedAt(a)!)
    for (const path of newestFirst.slice(KEPT)) rmSync(path, { force: true })
    const wanted = new Set(pathsOf('\\w+').flatMap(path => this.readList(path)?.records.map(({ file }) => file) ?? []))
    for (const name of readdirSync(this.directory))
      if (/^[\da-f]{40}\.jsonl\.gz$/.test(name) && !wanted.has(name))
        rmSync(join(this.directory, name), { force: true })
  }

  private readList(path: string): v.InferOutput<typeof listShape> | undefined {
    return quietly(() => v.parse(listShape, JSON.parse(readFileSync(path, 'utf8'))))
  }

  private listNames(key: string): string[] {
    const pattern = new RegExp(`^[\\da-f]{40,64}-${key}\\.json$`)
    return (quietly(() => readdirSync(this.directory)) ?? []).filter(name => pattern.test(name))
  }

  private listOf(commit: string): string {
    return join(this.directory, `${commit}-${this.key}.json`)
  }
}
