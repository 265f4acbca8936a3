import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf, quietly, UserError } from './errors'
import { tryRead, withoutBom } from './files'

/** Reads JSON in UTF-8 or UTF-16, with or without a BOM. `name` is how messages call the file. */
export function readJson(path: string, name: string, format: string, remedy: string): unknown {
  let text: string
  try {
    const bytes = readFileSync(path)
    text = new TextDecoder(encodingOf(bytes)).decode(bytes).trim()
  } catch (error) {
    throw new UserError(`${name} cannot be read: ${messageOf(error)}`)
  }
  try {
    return JSON.parse(text)
  } catch (error) {
    if (!text) throw new UserError(`${name} is empty. Produce it again.`)
    if (text.startsWith('{'))
      throw new UserError(
        `${name} is truncated or damaged: it is not valid JSON (${messageOf(error)}). Produce it again.`,
      )
    const kind = /^(TN|SF):/.test(text) ? 'lcov' : text.startsWith('<') ? 'XML or HTML' : 'not JSON'
    throw new UserError(`${name} is not ${format}: it is ${kind}. ${remedy}`)
  }
}

/** JSON starts with an ASCII character, so without a BOM a zero byte gives UTF-16 away. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8'
}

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
