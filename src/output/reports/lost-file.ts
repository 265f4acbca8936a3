import type { Losses } from '../../judge/baseline/losses'
import { relativePath } from '../../platform/support/files'

export const LOST_VERSION = 1

export type LostFile = Losses & {
  version: number
  /** The Vitest root, from the directory of this file. */
  root: string
}

export function lostJson(losses: Losses, root: string, directory: string): string {
  const content: LostFile = { version: LOST_VERSION, root: relativePath(directory, root), ...losses }
  return `${JSON.stringify(content, null, 2)}\n`
}
