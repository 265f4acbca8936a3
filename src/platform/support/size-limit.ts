import { statSync } from 'node:fs'
import { quietly, UserError } from './errors'

const MEGABYTE = 1_000_000

/** The most that a file of data may hold, also once it is unpacked. V8 can make no string of over 536 MB. */
export const MAX_BYTES = 500 * MEGABYTE

export const inMegabytes = (bytes: number): string => `${Math.ceil(bytes / MEGABYTE)} MB`

/** Refuses a file by its size on disk, without reading it. `name` is how the message calls it. */
export function assertReadableSize(path: string, name: string, remedy: string): void {
  const size = quietly(() => statSync(path).size) ?? 0
  if (size > MAX_BYTES)
    throw new UserError(`${name} has ${inMegabytes(size)}, and the limit is ${inMegabytes(MAX_BYTES)}. ${remedy}`)
}
