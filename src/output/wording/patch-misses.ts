import type { ChangedMiss } from '../../judge/patch/changed-misses'
import type { Patch, PatchFile } from '../../judge/patch/measure'
import { excerptAt } from '../../lines/what-ran/quote'
import { listed } from '../../platform/support/text'
import { formatRange } from './format'

export interface PatchMiss extends ChangedMiss {
  file: PatchFile
}

/** Lines that did not run at all come first, since a reader may see only the start of the list. */
export function patchMissesOf({ files }: Patch): PatchMiss[] {
  const misses = files.flatMap(file => file.misses.map(miss => ({ ...miss, file })))
  return [...misses.filter(({ isPartly }) => !isPartly), ...misses.filter(({ isPartly }) => isPartly)]
}

export const labelOf = ({ isPartly, description }: PatchMiss): string =>
  isPartly ? `partly run, ${description}` : description

const MAX_RANGES = 5

/** Writes each range with the file's name, so that a terminal makes a link of each. */
export const locationsOf = ({ ranges }: PatchMiss, name: string): string =>
  listed(
    ranges.map(range => `${name}:${formatRange(range)}`),
    MAX_RANGES,
  )

/** Returns the first line of a miss's code. */
export const excerptOf = ({ file, ranges, column }: PatchMiss): string =>
  excerptAt(file.source[ranges[0]!.start - 1] ?? '', column)
