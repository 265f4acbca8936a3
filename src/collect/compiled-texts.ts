// Finds which text of each source the tests ran.
import { statSync } from 'node:fs'
import type { Variant } from '../compile/variant'
import type { FileResult } from '../model/file-result'
import { getOrCreate } from '../support/collections'
import { quietly } from '../support/errors'
import { modifiedAt, sourceDigest, withoutQuery } from '../support/files'

interface Use {
  hash: string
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
  compileAgain: (files: string[]) => Promise<Variant[]>,
): Promise<void> {
  const uses = usesIn(loaded, canonicalPath)
  const suspects = new Map<string, Use[]>()
  for (const [path, result] of files) {
    const onDisk = (result.hash = sourceDigest(path))
    const others = uses.get(path)?.filter(use => onDisk && use.hash !== onDisk && wasSavedSince(path, use))
    if (others?.length) suspects.set(path, others)
  }
  if (!suspects.size) return
  const present = usesIn(await compileAgain([...suspects.keys()]), canonicalPath)
  for (const [path, others] of suspects) {
    const result = files.get(path)!
    const earlier = others.find(({ hash }) => !present.get(path)?.some(use => use.hash === hash))
    // Hits of two texts that were added up fit neither.
    if (earlier) result.hash = uses.get(path)!.every(({ hash }) => hash === earlier.hash) ? earlier.hash : ''
  }
}

function usesIn(variants: Variant[], canonicalPath: (file: string) => string): Map<string, Use[]> {
  const uses = new Map<string, Use[]>()
  for (const { layout, sourceHashes, moduleId } of variants) {
    const module = canonicalPath(withoutQuery(moduleId))
    sourceHashes.forEach((hash, index) => {
      if (hash) getOrCreate(uses, canonicalPath(layout.sources[index]!), () => []).push({ hash, module })
    })
  }
  return uses
}

/** Whether a source was saved since Vitest started, or since the bundle that holds it was built. */
function wasSavedSince(path: string, { module }: Use): boolean {
  const { ctimeMs = 0, mtimeMs = 0 } = quietly(() => statSync(path)) ?? {}
  return Math.max(ctimeMs, mtimeMs) >= performance.timeOrigin || mtimeMs > (modifiedAt(module) ?? Infinity)
}
