// Finds which text of each source the tests ran.
import { statSync } from 'node:fs'
import { differsOnlyInSnapshots, type SourceHash } from '../../compile/module/source-hashes'
import type { Variant } from '../../compile/module/variant'
import { getOrCreate } from '../../platform/support/collections'
import { quietly } from '../../platform/support/errors'
import { modifiedAt, sourceDigest, withoutQuery } from '../../platform/support/files'
import { mergeResults } from '../../record/combine/merge-results'
import { withUnreported, type FileResult } from '../../record/model/file-result'
import type { Untested } from '../untested/untested-files'

interface Use extends SourceHash {
  /** The file that Vite loaded, which is a bundle if it is not the source itself. */
  module: string
}

/**
 * Gives each result the hash of the text that was compiled. A source map's text may differ from the file's for a
 * harmless reason too: a plugin without a map ran first. So a file that was saved lately is compiled again, to tell.
 */
export async function noteCompiledTexts(
  files: Map<string, FileResult>,
  loaded: Variant[],
  canonicalPath: (file: string) => string,
  compileAgain: (files: string[]) => Promise<Untested>,
): Promise<void> {
  const uses = usesIn(loaded, canonicalPath)
  const suspects = new Map<string, Use[]>()
  for (const [path, result] of files) {
    const onDisk = (result.hash = sourceDigest(path))
    const others = uses.get(path)?.filter(use => onDisk && use.whole !== onDisk && wasSavedSince(path, use))
    if (others?.length) suspects.set(path, others)
  }
  if (!suspects.size) return
  const again = await compileAgain([...suspects.keys()])
  const [presentUses, presentFiles] = [usesIn(again.variants, canonicalPath), mergeResults(again.results)]
  for (const [path, others] of suspects) {
    const [result, present = []] = [files.get(path)!, presentUses.get(path)]
    const earlier = others.filter(({ whole }) => !present.some(use => use.whole === whole))
    if (!earlier.length) continue
    const hasOtherSnapshots = earlier.every(use => present.some(other => differsOnlyInSnapshots(use, other)))
    if (hasOtherSnapshots && takePlaces(result, presentFiles.get(path))) continue
    // Hits of two texts that were added up fit neither.
    result.hash = uses.get(path)!.every(({ whole }) => whole === earlier[0]!.whole) ? earlier[0]!.whole : ''
  }
}

/** Moves the items of a result to where they are in a text of the same code, unless the two have other items. */
function takePlaces(result: FileResult, present: FileResult | undefined): boolean {
  const sizesOf = (file: FileResult): string =>
    withUnreported(file)
      .flatMap(({ data: { s, f, b } }) => [s, f, b].map(hits => Object.values(hits).flat().length))
      .join()
  if (!present || sizesOf(result) !== sizesOf(present)) return false
  withUnreported(present).forEach(({ data: { statementMap, fnMap, branchMap } }, index) =>
    Object.assign(withUnreported(result)[index]!.data, { statementMap, fnMap, branchMap }),
  )
  return true
}

function usesIn(variants: Variant[], canonicalPath: (file: string) => string): Map<string, Use[]> {
  const uses = new Map<string, Use[]>()
  for (const { layout, sourceHashes, moduleId } of variants) {
    const module = canonicalPath(withoutQuery(moduleId))
    sourceHashes.forEach((hash, index) => {
      if (hash) getOrCreate(uses, canonicalPath(layout.sources[index]!), () => []).push({ ...hash, module })
    })
  }
  return uses
}

/** Whether a source was saved since Vitest started, or since the bundle that holds it was built. */
function wasSavedSince(path: string, { module }: Use): boolean {
  const { ctimeMs = 0, mtimeMs = 0 } = quietly(() => statSync(path)) ?? {}
  return Math.max(ctimeMs, mtimeMs) >= performance.timeOrigin || mtimeMs > (modifiedAt(module) ?? Infinity)
}
