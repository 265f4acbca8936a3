import { join, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { KINDS, type Figures } from '../model/figures'
import { quietly } from '../support/errors'
import { relativePath, tryRead, withoutBom } from '../support/files'
import { isCompared, LOST_FILE, type Compared, type Losses } from './losses'

const VERSION = 1

type LostFile = Losses & {
  version: number
  /** The Vitest root, from the directory of this file. */
  root: string
}

export function lostJson(losses: Losses, root: string, directory: string): string {
  const content: LostFile = { version: VERSION, root: relativePath(directory, root), ...losses }
  return `${JSON.stringify(content, null, 2)}\n`
}

/** Reads the comparison in a reports directory. One with other totals is of an earlier run, and is passed over. */
export function readLostFile(
  directory: string,
  totalsOfRun: () => Figures,
): { root: string; compared: Compared } | undefined {
  return quietly(() => {
    const text = withoutBom(tryRead(join(directory, LOST_FILE)) ?? '')
    const { version, root, ...losses } = JSON.parse(text) as LostFile
    if (version !== VERSION || !isCompared(losses)) return undefined
    const totals = totalsOfRun()
    const isOfRun = KINDS.every(kind => isDeepStrictEqual(losses.totals[kind].now, totals[kind]))
    return isOfRun ? { root: resolve(directory, root), compared: losses } : undefined
  })
}
