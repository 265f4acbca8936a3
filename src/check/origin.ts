// What a record notes of its checkout, and whether another checkout still fits that.
import type { Vitest } from 'vitest/node'
import type { FileSelection } from '../host/file-selection'
import { filesWithGap, type Run } from '../model/run'
import { RECORD_AGAIN, type RecordedRun, type RecordOrigin } from '../record/format'
import { UserError } from '../support/errors'
import { isInstalled, relativePath, sourceDigest } from '../support/files'
import { listed } from '../support/text'

export const filesKnownTo = (run: Run): string[] => [...run.files.keys(), ...filesWithGap(run, 'does-not-compile')]

export async function originOf(run: Run, { projects }: Vitest, selection: FileSelection): Promise<RecordOrigin> {
  const known = new Set(filesKnownTo(run))
  const setUpFiles = projects.flatMap(({ config }) => [config.setupFiles, config.globalSetup ?? []].flat())
  const testSources = new Set([
    ...run.testFiles.map(({ file }) => file),
    ...setUpFiles.filter(file => !isInstalled(file)),
  ])
  return {
    testSources: Array.from(testSources, file => ({ file, hash: sourceDigest(file) })),
    passedOver: (await selection.listMatching()).filter(file => !known.has(file)),
    remapped: [...known].filter(file => !selection.measures(file)),
  }
}

/** Refuses a record if a source or a test has been edited or deleted since its tests ran. */
export function assertFresh(
  { name, run, testSources }: RecordedRun,
  root: string,
  hashOnDisk: (path: string) => string | undefined,
): void {
  const sources = Array.from(run.files, ([file, { hash }]) => ({ file, hash }))
  const edited = [...sources, ...testSources].filter(
    ({ file, hash }) => hash !== undefined && hash !== hashOnDisk(file),
  )
  const stale = new Set([...edited.map(({ file }) => file), ...filesWithGap(run, 'changed')])
  if (!stale.size) return
  const names = listed(Array.from(stale, file => relativePath(root, file)))
  throw new UserError(
    `${name} is stale: ${names} ${stale.size > 1 ? 'are not the texts' : 'is not the text'} that its tests ran. ` +
      `${RECORD_AGAIN} Or check out the commit that they ran.`,
  )
}
