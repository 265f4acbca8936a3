// What `show` reads. It is kept with the cache, so that it needs no reporter and adds nothing to the reports.
import { mkdirSync, rmSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { version } from '../../package.json'
import type { TestsFile } from '../model/tests-file'
import { quietly } from '../support/errors'
import { cacheDirectory, modifiedAt, relativePath, tryRead, writeAtomically } from '../support/files'
import { toTestsFile, type RunFacts } from './tests-json'

export const JSON_REPORT = 'coverage-final.json'

export interface LastRun {
  release: string
  /** The reports directory, from the root. */
  directory: string
  /** Tells whether the JSON report has been replaced or removed since. */
  reportTime: number | undefined
  uncompiled: string[]
  /** Without tests. */
  data: TestsFile
}

const pathIn = (root: string): string => join(cacheDirectory(root), 'last-run.json')

const reportTimeIn = (directory: string): number | undefined => modifiedAt(join(directory, JSON_REPORT))

export function forgetLastRun(root: string): void {
  quietly(() => rmSync(pathIn(root), { force: true }))
}

/** After the reports. */
export function saveLastRun(run: RunFacts, directory: string): void {
  const { root, outcome } = run
  // A file of imports and exports has no row, but it is a miss when nothing loads it.
  const results = [...outcome.files.values()].filter(
    ({ rowless, untested }) => !rowless || (rowless === 'no-items' && untested),
  )
  const content: LastRun = {
    release: version,
    directory: relativePath(root, directory),
    reportTime: reportTimeIn(directory),
    uncompiled: outcome.uncompiled.map(file => relativePath(root, file)),
    data: toTestsFile({ ...run, outcome: { ...outcome, catalog: undefined } }, root, results),
  }
  quietly(() => {
    mkdirSync(dirname(pathIn(root)), { recursive: true })
    writeAtomically(pathIn(root), JSON.stringify(content))
  })
}

/** Undefined unless Vitest has run in that root, and nothing has written its reports since. */
export function readLastRun(root: string): LastRun | undefined {
  return quietly(() => {
    const run = JSON.parse(tryRead(pathIn(root)) ?? '') as LastRun
    return run.release === version && run.reportTime === reportTimeIn(resolve(root, run.directory)) ? run : undefined
  })
}
