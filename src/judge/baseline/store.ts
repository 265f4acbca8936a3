import { existsSync, readdirSync, rmSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { mapValues } from '../../platform/support/collections'
import { codeOf, messageOf, quietly, UserError } from '../../platform/support/errors'
import { digest, modifiedAt } from '../../platform/support/files'
import { readGzippedJson, TooLarge, writeGzippedJson } from '../../platform/support/gzipped-json'
import { isRecord } from '../../platform/support/json'
import { inMegabytes, MAX_BYTES } from '../../platform/support/size-limit'
import { shortName } from '../../platform/support/text'
import type { FileEntry } from '../../record/formats/file-entry'
import {
  entriesShape,
  hasAllParts,
  indexesFit,
  optionalText,
  ratioShape,
  setsShape,
  testsShape,
} from '../../record/formats/shapes'
import { KINDS } from '../../record/model/figures'
import { BASELINE_VERSION, type Baseline } from './format'
import { packFile, unpackEntry } from './packing'

/** So many baselines are kept: those that were stored or compared with last. */
const KEPT = 20
const TOO_LARGE = `holds over ${inMegabytes(MAX_BYTES)}. Turn off perTest, or run each package by itself`
const DAMAGED = 'is damaged. Run that commit again to replace it'

/**
 * The folder of baselines. Each file is named for its commit, its suite and its options, so that several suites can
 * share a folder, and a run with other options replaces nothing.
 */
export class BaselineStore {
  constructor(
    private readonly directory: string,
    private readonly suite: string,
    private readonly options: string,
  ) {}

  commits(): Set<string> {
    return new Set(this.names().map(name => name.split('-', 1)[0]!))
  }

  /** Reads a commit's baseline, with this run's options if there is one. A `UserError` says what is wrong with it. */
  read(commit: string): Baseline {
    const own = this.pathOf(commit)
    const other = existsSync(own) ? undefined : this.names().find(name => name.startsWith(commit))
    const path = other ? join(this.directory, other) : own
    const refuse = (fault: string): UserError => new UserError(`The baseline of ${shortName(commit)} ${fault}.`)
    let stored: unknown
    try {
      stored = readGzippedJson(path)
    } catch (error) {
      if (codeOf(error) === 'EACCES') throw refuse(`cannot be read (${messageOf(error)})`)
      throw refuse(error instanceof TooLarge ? TOO_LARGE : DAMAGED)
    }
    if (isRecord(stored) && Number(stored.version) > BASELINE_VERSION)
      throw refuse(`has format version ${Number(stored.version)}. Update vitest-istanbul to read it`)
    const baseline = ofVersion2(stored) ?? ofVersion1(stored)
    if (baseline?.commit !== commit) throw refuse(DAMAGED)
    quietly(() => utimesSync(path, new Date(), new Date()))
    return baseline
  }

  write(baseline: Baseline): void {
    writeGzippedJson(this.pathOf(baseline.commit), { ...baseline, checksum: checksumOf(baseline) }, `it ${TOO_LARGE}`)
    const files = this.names().map(name => join(this.directory, name))
    const newestFirst = files.map(path => ({ path, time: modifiedAt(path) ?? 0 })).sort((a, b) => b.time - a.time)
    for (const { path } of newestFirst.slice(KEPT)) rmSync(path, { force: true })
  }

  private names(): string[] {
    const pattern = new RegExp(`^[0-9a-f]{40,64}-${this.suite}-[0-9a-f]+\\.json\\.gz$`)
    return (quietly(() => readdirSync(this.directory)) ?? []).filter(name => pattern.test(name))
  }

  private pathOf(commit: string): string {
    return join(this.directory, `${commit}-${this.suite}-${this.options}.json.gz`)
  }
}

const common = {
  commit: v.string(),
  tree: v.string(),
  totals: v.object(v.entriesFromList(KINDS, ratioShape)),
  countedWith: v.record(v.string(), v.string()),
  histories: v.record(v.string(), v.record(v.string(), v.string())),
  testsRun: v.optional(v.record(v.string(), v.string())),
  tests: testsShape,
  sets: setsShape,
}
const packedFile = v.object({
  hash: optionalText,
  places: v.string(),
  ran: v.string(),
  lines: ratioShape,
  entry: v.string(),
})
const shape1 = v.object({ ...common, version: v.literal(1), files: entriesShape })
const shape2 = v.object({
  ...common,
  version: v.literal(2),
  files: v.record(v.string(), packedFile),
  checksum: v.string(),
})

/** Stands for a look at each entry, which would mean parsing them all. */
function checksumOf({ tests, sets, files }: Baseline): string {
  const entries = Object.values(files).map(({ entry }) => digest(entry))
  return digest(JSON.stringify([tests.length, sets]), entries.join())
}

const ofVersion2 = (stored: unknown): Baseline | undefined =>
  v.is(shape2, stored) && stored.checksum === checksumOf(stored) ? stored : undefined

function ofVersion1(stored: unknown): Baseline | undefined {
  if (!v.is(shape1, stored)) return undefined
  const files = stored.files as Record<string, FileEntry>
  if (!Object.values(files).every(hasAllParts) || !indexesFit(Object.values(files), stored.sets, stored.tests))
    return undefined
  return { ...stored, version: BASELINE_VERSION, files: mapValues(files, entry => packFile(unpackEntry(entry))) }
}
