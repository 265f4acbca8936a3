import { existsSync, readdirSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { queryOf } from '../../compile/module/variant'
import { groupBy } from '../../platform/support/collections'
import { quietly } from '../../platform/support/errors'
import { digestsOnDisk, isInside, relativePath, withoutQuery } from '../../platform/support/files'
import { listed, printable } from '../../platform/support/text'
import type { Warnings } from '../../platform/support/warnings'
import { mergeResults } from '../../record/combine/merge-results'
import { joinOptions, joinResults } from '../../record/formats/join'
import { withoutStaleResults } from '../../record/formats/stale-results'
import { filesWithGap, gapsOf, type CountedWith, type Run, type RunResults } from '../../record/model/run'
import { readBlob, type Shard } from './blob-notes'
import { findCheckout } from './other-checkout'

export interface MergedShards extends RunResults, Pick<Run, 'filter'> {
  /** The options that the shards ran with, if their blobs say. */
  countedWith?: CountedWith
}

/** Merges the blobs that Vitest has read from `directory`, in the order in which that lists them. */
export function mergeBlobs(blobs: unknown[], directory: string, root: string, warnings: Warnings): MergedShards {
  const names = quietly(() => readdirSync(directory)) ?? []
  const hashOnDisk = digestsOnDisk()
  const shards = blobs.map((blob, index) => {
    const shard = readBlob(blob, join(directory, names[index] ?? `#${index + 1}`))
    return withoutStaleResults(inThisCheckout(shard, root, warnings), hashOnDisk)
  })
  const repeated = withSeveralRows(shards)
  const results = joinResults(shards)
  results.gaps.push(...gapsOf('inexact', repeated))
  const stale = filesWithGap(results, 'changed').map(path => relativePath(root, path))
  if (stale.length) {
    warnings.add({
      id: 'stale-blob',
      message:
        `A shard ran another version of ${printable(listed(stale.sort()))}, so its hits there are left out. ` +
        'Merge in a checkout of the commit that the shards ran, and delete older blobs.',
    })
  }
  const options = shards.flatMap(({ countedWith }) => (countedWith ? [countedWith] : []))
  const filter = shards.find(shard => shard.partial)?.partial
  return { ...results, filter, countedWith: options.length ? joinOptions(options) : undefined }
}

/** The files that keep their recorded paths, and that shards of one package recorded in different places. */
function withSeveralRows(shards: Shard[]): string[] {
  const rows = shards.flatMap(({ root, files }) =>
    root
      ? [...files.keys()].flatMap(path =>
          isInside(root.path, path) ? { path, name: `${root.identity} ${relativePath(root.path, path)}` } : [],
        )
      : [],
  )
  return [...groupBy(rows, ({ name }) => name).values()].flatMap(same => {
    const paths = [...new Set(same.map(({ path }) => path))]
    return paths.length > 1 ? paths.filter(path => !existsSync(path)) : []
  })
}

function inThisCheckout(shard: Shard, root: string, warnings: Warnings): Shard {
  const paths = [...shard.files.keys(), ...filesWithGap(shard, 'does-not-compile')]
  const relocate = findCheckout(paths, root, shard.root)
  if (relocate) {
    const results = Array.from(shard.files, ([path, result]) => ({
      ...result,
      data: { ...result.data, path: relocate(path) },
    }))
    return {
      ...shard,
      files: mergeResults(results),
      gaps: shard.gaps.map(gap => ('file' in gap ? { ...gap, file: relocate(gap.file) } : gap)),
      uncountedParts: shard.uncountedParts?.map(id => relocate(withoutQuery(id)) + queryOf(id)),
    }
  }
  const lost = paths.find(path => !existsSync(path) && (!isAbsolute(path) || !isInside(root, path)))
  if (lost) {
    warnings.add({
      id: 'blob-from-elsewhere',
      message:
        `The files of a blob, such as ${printable(lost)}, are not in this checkout, so they keep rows of their own. ` +
        'Merge in a checkout of the commit that the shards ran.',
    })
  }
  return shard
}
