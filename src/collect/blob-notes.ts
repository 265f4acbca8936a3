// A blob holds ordinary Istanbul data. What merging needs beyond that rides along under one extra key of each file.
import type { CoverageMap, FileCoverageData } from 'istanbul-lib-coverage'
import { emptyFile } from '../model/istanbul-data'
import { mergeResults } from '../model/merge-results'
import type { FileResult, Outcome } from '../model/outcome'
import { TestCatalog, type TestRun } from '../model/test-catalog'
import { mapValues } from '../support/collections'

interface Notes {
  version: 1
  untested?: boolean
  uncompiled?: boolean
  /** By statement id, indexes into `catalog`. */
  tests?: Record<string, number[]>
  /** The shard's tests. It stands once, with the first file. */
  catalog?: TestRun[]
}

type Annotated = FileCoverageData & { vitestIstanbul?: Notes }

export function toBlobData({ files, uncompiled, catalog }: Outcome): Record<string, Annotated> {
  const entries = Array.from(files.values(), ({ data, untested, tests }): Annotated => ({
    ...data,
    vitestIstanbul: { version: 1, untested, tests },
  }))
  for (const path of uncompiled)
    if (!files.has(path)) entries.push({ ...emptyFile(path), vitestIstanbul: { version: 1, uncompiled: true } })
  if (entries[0]) entries[0].vitestIstanbul!.catalog = catalog?.tests
  return Object.fromEntries(entries.map(entry => [entry.path, entry]))
}

/** The outcome that a map stands for now: a reporter's `onCoverage` hook may have filtered it or merged into it. */
export function fromCoverageMap(coverageMap: CoverageMap, known: Outcome | undefined): Outcome {
  const outcome: Outcome = { uncompiled: [], ...known, files: new Map() }
  for (const path of coverageMap.files()) {
    const { vitestIstanbul: notes, ...data } = plain<Annotated>(coverageMap.fileCoverageFor(path))
    if (!notes?.uncompiled) outcome.files.set(path, { ...known?.files.get(path), data })
  }
  return outcome
}

/** Also takes the blobs of upstream's provider, which have no notes. */
export function mergeBlobs(blobs: unknown[]): Outcome {
  const results: FileResult[] = []
  const uncompiled = new Set<string>()
  let catalog: TestCatalog | undefined

  for (const blob of blobs) {
    const entries = Object.values(plain<Record<string, unknown>>(blob ?? {})).map(entry => plain<Annotated>(entry))
    const recorded = entries.find(entry => entry.vitestIstanbul?.catalog)?.vitestIstanbul!.catalog
    if (recorded) catalog ??= new TestCatalog()
    const numbers = recorded?.map(test => catalog!.numberOf(test)) ?? []
    const renumber = (indexes: number[]): number[] => indexes.map(index => numbers[index]!)

    for (const { vitestIstanbul: notes, ...data } of entries) {
      if (notes?.uncompiled) {
        uncompiled.add(data.path)
        continue
      }
      const tests = notes?.tests && mapValues(notes.tests, renumber)
      results.push({ data, untested: notes ? notes.untested : !Object.values(data.s).some(Boolean), tests })
    }
  }
  const files = mergeResults(results)
  return { files, uncompiled: [...uncompiled].filter(path => !files.has(path)), catalog }
}

/** Takes the data out of a `CoverageMap` or `FileCoverage`. */
function plain<T>(value: unknown): T {
  return ((value as { toJSON?: () => unknown }).toJSON?.() ?? value) as T
}
