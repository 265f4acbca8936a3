import { mkdirSync, readFileSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { codeOf, quietly } from './errors'
import { writeAtomically } from './files'
import { MAX_BYTES } from './size-limit'

/** The JSON is over the size limit, packed or unpacked. */
export class TooLarge extends Error {}

/** Throws for a file that is damaged or cut short, which the checksum of gzip reveals. */
export function readGzippedJson(path: string): unknown {
  if (statSync(path).size > MAX_BYTES) throw new TooLarge()
  try {
    return JSON.parse(gunzipSync(readFileSync(path), { maxOutputLength: MAX_BYTES }).toString())
  } catch (error) {
    throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? new TooLarge() : error
  }
}

/** Writes atomically. `tooLarge` is the message of the error for a value over the size limit. */
export function writeGzippedJson(path: string, value: object, tooLarge: string, level?: number): void {
  const json = quietly(() => Buffer.from(JSON.stringify(value)))
  if (!json || json.length > MAX_BYTES) throw new TooLarge(tooLarge)
  mkdirSync(dirname(path), { recursive: true })
  writeAtomically(path, gzipSync(json, { level }))
}
