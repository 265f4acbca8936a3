// What a record notes of its checkout.
import type { Vitest } from 'vitest/node'
import { glob } from 'tinyglobby'
import { differsOnlyInSnapshots, hashOfSource, type SourceHash } from '../../compile/module/source-hashes'
import { isInstalled, realPath, topFolderOf, tryRead } from '../../platform/support/files'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { listTestFiles, type TestFileRun } from '../../platform/vitest/partial-run'
import type { RecordOrigin } from '../../record/formats/format'
import { filesKnownTo, type Run } from '../../record/model/run'
import { isCodeFile } from '../../syntax/parsing/original'
import { PathTracer } from './used-paths'

type Hashes = Map<string, SourceHash | undefined>

function hashTestSources(testFiles: TestFileRun[], { projects }: Vitest): Hashes {
  const setUpFiles = projects.flatMap(({ config }) => [config.setupFiles, config.globalSetup ?? []].flat())
  const files = [...testFiles.map(({ file }) => file), ...setUpFiles.filter(file => !isInstalled(file))]
  return new Map(
    files.map(file => {
      const text = tryRead(file)
      return [file, text === undefined ? undefined : hashOfSource(text)]
    }),
  )
}

/** What is noted while the tests of a record run. */
export interface RunWatch {
  /** Taken before the tests, so that a test file which is saved meanwhile makes the record stale. */
  hashesAtStart: Hashes
  tracer: PathTracer
}

export async function watchRun(ctx: Vitest): Promise<RunWatch> {
  return { hashesAtStart: hashTestSources(await listTestFiles(ctx, new Set()), ctx), tracer: new PathTracer(ctx) }
}

/** There is no `watch` when blobs are merged. */
export async function originOf(
  run: Run,
  ctx: Vitest,
  selection: FileSelection,
  watch?: RunWatch,
): Promise<RecordOrigin> {
  const known = new Set(filesKnownTo(run))
  const testSources = Array.from(hashTestSources(run.testFiles, ctx), ([file, now]) => {
    const before = watch?.hashesAtStart.get(file)
    return { file, hash: (!before || (now && differsOnlyInSnapshots(before, now)) ? now : before)?.whole }
  })
  const hashed = new Set([...known, ...testSources.map(({ file }) => file)])
  const passedOver = (await selection.listMatching()).filter(file => !known.has(file))
  const listed = new Set([...known, ...passedOver])
  const others = (await codeFilesOfPackage(run.root)).filter(file => !listed.has(file))
  return {
    testSources,
    passedOver,
    remapped: [...known].filter(file => !selection.measures(file)),
    config: ctx.vite.config.configFile?.replace(/\.\w+$/, ''),
    ...watch?.tracer.report(hashed),
    leftOut: others.filter(file => !selection.measures(file)),
    unloaded: others.filter(selection.measures),
  }
}

async function codeFilesOfPackage(root: string): Promise<string[]> {
  if (topFolderOf(root) === realPath(root)) return []
  const options = { cwd: root, absolute: true, followSymbolicLinks: false, ignore: ['**/node_modules/**'] }
  return (await glob('**', options)).filter(isCodeFile).sort()
}
