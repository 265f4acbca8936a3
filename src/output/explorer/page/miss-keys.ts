import type { FileRow } from '../format'
import { worstFiles } from './folder-tree'
import { fileLink, go } from './route'
import { loadSource, type OpenedSource } from './sources'

export type Step = 1 | -1

export async function openFirstMiss(file: FileRow | undefined): Promise<void> {
  if (file) go(fileLink(file, (await loadSource(file)).misses[0]?.line))
}

/** Returns the next or previous file that has misses, in the order worst first, wrapping round at the ends. */
export function fileBeside(file: FileRow, step: Step): FileRow | undefined {
  const index = worstFiles.indexOf(file)
  return index < 0 ? worstFiles[0] : worstFiles.at((index + step) % worstFiles.length)
}

/** Selects the miss after or before a line. After a file's last miss it goes on to the next file. */
export async function goToMiss({ file, misses }: OpenedSource, from: number | undefined, step: Step): Promise<void> {
  const miss =
    step > 0 ? misses.find(({ line }) => line > (from ?? 0)) : misses.findLast(({ line }) => line < (from ?? Infinity))
  if (miss) return go(fileLink(file, miss.line), 'replace')
  const other = fileBeside(file, step)
  if (other) go(fileLink(other, (await loadSource(other)).misses.at(step > 0 ? 0 : -1)?.line))
}
