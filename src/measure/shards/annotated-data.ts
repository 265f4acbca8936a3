// The coverage in Vitest's blobs is ordinary Istanbul data. All else that merging needs is stored as "notes" under one
// extra key of each file.
import type { CoverageMap, FileCoverageData } from 'istanbul-lib-coverage'
import type { FileResult } from '../../record/model/file-result'
import { hasHits } from '../../record/model/istanbul-data'
import { packedItemsOf } from '../../record/model/packed-data'
import type { Run } from '../../record/model/run'

export type Annotated = FileCoverageData & { vitestIstanbul?: { isPlaceholder?: boolean } }

/** Rebuilds a run's files from a coverage map, which a reporter's `onCoverage` hook may have filtered or added to. */
export function fromCoverageMap(coverageMap: CoverageMap, known: Run): Run {
  const files = new Map<string, FileResult>([...known.files].filter(([, result]) => result.rowless))
  for (const path of coverageMap.files()) {
    const given = plain<Annotated>(coverageMap.fileCoverageFor(path))
    if (given.vitestIstanbul?.isPlaceholder) continue
    const result = known.files.get(path)
    if (result?.data === given && packedItemsOf(given)) {
      files.set(path, { ...result })
      continue
    }
    const { vitestIstanbul: _, ...data } = given
    const { tests, untested, unreported, hash } = result ?? {}
    files.set(path, { data, tests, untested: untested && !hasHits(data), unreported, hash })
  }
  return { ...known, files }
}

/** Takes the data out of a `CoverageMap` or `FileCoverage`. */
export function plain<T>(value: unknown): T {
  return ((value as { toJSON?: () => unknown }).toJSON?.() ?? value) as T
}
