// Vitest writes and reads each blob as one string.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { quietly, UserError } from '../../platform/support/errors'
import { assertReadableSize, inMegabytes, MAX_BYTES } from '../../platform/support/size-limit'

const REMEDY = 'Give each package a run and a blob of its own, or narrow coverage.include. More shards do not help.'

/** Vitest's blob format gives each object a number and refers to it by that, which about doubles the size of JSON. */
const MAX_JSON_BYTES = MAX_BYTES / 2

export const damagedBlob = (name: string): UserError =>
  new UserError(`The blob ${name} is truncated or damaged. Run that shard again, and keep only blobs in that folder.`)

/**
 * Refuses blobs that are too large or are not whole. Vitest reads the blobs before it makes a provider, so only the
 * plugin can check in time.
 */
export function assertBlobsAreReadable(directory: string): void {
  const paths = (quietly(() => readdirSync(directory)) ?? []).map(name => join(directory, name))
  for (const path of paths) assertReadableSize(path, `The blob ${path}`, REMEDY)
  for (const path of paths) {
    const head = quietly(() => (JSON.parse(readFileSync(path, 'utf8')) as unknown[])[0])
    if (!Array.isArray(head)) throw damagedBlob(path)
  }
}

export function assertFitsInBlob(entries: object[]): void {
  let size = 0
  for (const entry of entries) {
    if ((size += JSON.stringify(entry).length) > MAX_JSON_BYTES)
      throw new UserError(`The coverage is too large for a blob: it has over ${inMegabytes(MAX_JSON_BYTES)}. ${REMEDY}`)
  }
}
