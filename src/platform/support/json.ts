import { join } from 'node:path'
import { quietly } from './errors'
import { tryRead, withoutBom } from './files'

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The keys of a `package.json`. Undefined when its text is not that of an object. */
export function parseManifest(text: string | undefined): Record<string, unknown> | undefined {
  const manifest = quietly((): unknown => JSON.parse(withoutBom(text ?? '')))
  return isRecord(manifest) ? manifest : undefined
}

export function packageNameIn(directory: string): string | undefined {
  return parseManifest(tryRead(join(directory, 'package.json')))?.name as string | undefined
}
