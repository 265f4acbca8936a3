// The coverage in Vitest's blobs is ordinary Istanbul data. All else that merging needs is stored as "notes" under one
// extra key of each file.
import type { CoverageMap, FileCoverageData } from 'istanbul-lib-coverage'
import { hasHits } from '../model/istanbul-data'
import type { FileResult, Outcome } from '../model/file-result'
import type { TestRun } from '../model/test-catalog'
import type { ShardRoot } from './other-checkout'

export interface BlobNotes extends Pick<FileResult, 'untested' | 'tests' | 'hash' | 'unreported'> {
  version: number
  /** The entry stands for no file. It only carries the notes of a run that has no rows. */
  isPlaceholder?: boolean
  /** The notes on the whole run. They are stored once, with the first file. */
  run?: BlobRunNotes
}

export interface BlobRunNotes extends Pick<Outcome, 'uncompiled' | 'uncountedParts' | 'partial' | 'countedWith'> {
  /** What the numbers in `tests` stand for. */
  catalog?: TestRun[]
  rowless: FileResult[]
  root?: ShardRoot
}

export type Annotated = FileCoverageData & { vitestIstanbul?: BlobNotes }

/** Rebuilds the outcome from a coverage map, which a reporter's `onCoverage` hook may have filtered or added to. */
export function fromCoverageMap(coverageMap: CoverageMap, known: Outcome | undefined): Outcome {
  const files = new Map([...(known?.files ?? [])].filter(([, result]) => result.rowless))
  for (const path of coverageMap.files()) {
    const { vitestIstanbul: notes, ...data } = plain<Annotated>(coverageMap.fileCoverageFor(path))
    if (notes?.isPlaceholder) continue
    const result = known?.files.get(path)
    const { tests, untested, unreported } = result ?? {}
    files.set(path, { data, tests, untested: untested && !hasHits(data), unreported })
  }
  return { uncompiled: [], ...known, files }
}

/** Takes the data out of a `CoverageMap` or `FileCoverage`. */
export function plain<T>(value: unknown): T {
  return ((value as { toJSON?: () => unknown }).toJSON?.() ?? value) as T
}
