// What a record notes of its checkout, and whether another checkout still fits that.
import type { Vitest } from 'vitest/node'
import { hashOfSource, differsOnlyInSnapshots, type SourceHash } from '../../compile/module/source-hashes'
import { UserError } from '../../platform/support/errors'
import { isInstalled, relativePath, tryRead } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { listTestFiles, type TestFileRun } from '../../platform/vitest/partial-run'
import { RECORD_AGAIN, type RecordedRun, type RecordOrigin } from '../../record/formats/format'
import { filesWithGap, type Run } from '../../record/model/run'

export const filesKnownTo = (run: Run): string[] => [...run.files.keys(), ...filesWithGap(run, 'does-not-compile')]

const hashesAtStart = new WeakMap<Vitest, Map<string, SourceHash | undefined>>()

function hashTestSources(testFiles: TestFileRun[], { projects }: Vitest): Map<string, SourceHash | undefined> {
  const setUpFiles = projects.flatMap(({ config }) => [config.setupFiles, config.globalSetup ?? []].flat())
  const files = [...testFiles.map(({ file }) => file), ...setUpFiles.filter(file => !isInstalled(file))]
  return new Map(
    files.map(file => {
      const text = tryRead(file)
      return [file, text === undefined ? undefined : hashOfSource(text)]
    }),
  )
}

/** Call it before the tests run, so that a test file which is saved meanwhile makes the record stale. */
export async function noteTestSources(ctx: Vitest): Promise<void> {
  hashesAtStart.set(ctx, hashTestSources(await listTestFiles(ctx, new Set()), ctx))
}

export async function originOf(run: Run, ctx: Vitest, selection: FileSelection): Promise<RecordOrigin> {
  const known = new Set(filesKnownTo(run))
  const atStart = hashesAtStart.get(ctx)
  hashesAtStart.delete(ctx)
  const testSources = Array.from(hashTestSources(run.testFiles, ctx), ([file, now]) => {
    const before = atStart?.get(file)
    return { file, hash: (!before || (now && differsOnlyInSnapshots(before, now)) ? now : before)?.whole }
  })
  return {
    testSources,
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
