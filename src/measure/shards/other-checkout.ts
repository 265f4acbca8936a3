// Moves a blob's absolute paths to this checkout. The shard may have had the code in another folder, or on another
// system.
import { existsSync } from 'node:fs'
import { join, posix, resolve } from 'node:path'
import { isWindowsPath } from '../../compile/remap/source-path'
import { foldersAbove, isInside, slash, sourceDigest } from '../../platform/support/files'
import { packageNameIn } from '../../platform/support/json'

const SAMPLE_SIZE = 24

export type Relocate = (recorded: string) => string

/** The Vitest root of a shard. `identity` tells its package from another package whose files have the same names. */
export interface ShardRoot {
  path: string
  identity: string
}

export function describeRoot(path: string): ShardRoot {
  return { path, identity: packageNameIn(path) ?? sourceDigest(join(path, 'package.json')) ?? '' }
}

/** The folder `from` of the shard is the folder `to` here. */
interface Move {
  from: string
  to: string
}

/**
 * Finds the place in this checkout where most of a blob's files are. A shard's root need not be ours:
 * the packages of a monorepo may each write a blob for one merge at the top.
 */
export function findCheckout(recorded: string[], root: string, shard: ShardRoot | undefined): Relocate | undefined {
  const stride = Math.ceil(recorded.length / SAMPLE_SIZE)
  const sample = recorded.filter((_, index) => index % stride === 0)
  let best = { found: Math.ceil(sample.length / 2) - 1, move: undefined as Move | undefined }
  for (const move of candidates(sample, root)) {
    if (shard && describeRoot(moved(shard.path, move)).identity !== shard.identity) continue
    const found = sample.filter(path => isAt(path, moved(path, move), root)).length
    if (found > best.found) best = { found, move }
    if (found === sample.length) break
  }
  const { move } = best
  return move && (path => moved(path, move))
}

/**
 * Lists the moves to try. Those that end nearest to the root come first, and among them those that keep most of each
 * path.
 */
function candidates(sample: string[], root: string): Move[] {
  const recordedFolders = new Set(sample.flatMap(path => foldersAbove(portable(path), posix.dirname)))
  const shortestFirst = [...recordedFolders].sort((a, b) => a.length - b.length)
  return [root, ...foldersAbove(root)].flatMap(to => shortestFirst.map(from => ({ from, to })))
}

function isAt(recorded: string, local: string, root: string): boolean {
  if (!existsSync(local)) return false
  if (local === recorded) return isInside(root, local)
  // If the recorded path exists here too, it may be a file of a neighbouring package. It counts as moved only when both
  // files have the same text.
  return !existsSync(recorded) || sourceDigest(recorded) === sourceDigest(local)
}

function moved(recorded: string, { from, to }: Move): string {
  const comparable = (step: string | undefined) => (isWindowsPath(recorded) ? step?.toLowerCase() : step)
  const [steps, fromSteps] = [stepsOf(portable(recorded)), stepsOf(from)]
  const firstOther = fromSteps.findIndex((step, index) => comparable(step) !== comparable(steps[index]))
  if (firstOther < 0) return slash(resolve(to, ...steps.slice(fromSteps.length)))
  const outside = slash(resolve(to, ...fromSteps.slice(firstOther).fill('..'), ...steps.slice(firstOther)))
  // A file outside the shard's checkout may not have moved with it. It keeps its path unless the moved one exists.
  return existsSync(outside) ? outside : recorded
}

const portable = (path: string): string => (isWindowsPath(path) ? path.replaceAll('\\', '/') : path)
const stepsOf = (path: string): string[] => path.split('/').filter(Boolean)
