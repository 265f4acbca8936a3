import { readFileSync } from 'node:fs'
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js'
import { messageOf, UserError } from './errors'

/** Reads JSON in UTF-8, or in the encoding that its BOM names. `name` is how messages call the file. */
export function readJson(path: string, name: string, format: string, remedy: string): unknown {
  let text: string
  try {
    text = legacyHookDecode(readFileSync(path)).trim()
  } catch (error) {
    throw new UserError(`${name} cannot be read: ${messageOf(error)}`)
  }
  try {
    return JSON.parse(text)
  } catch (error) {
    if (!text) throw new UserError(`${name} is empty. Produce it again.`)
    if (text.includes('\0')) throw new UserError(`${name} is not UTF-8, and has no BOM. Save it as UTF-8.`)
    if (text.startsWith('{'))
      throw new UserError(
        `${name} is truncated or damaged: it is not valid JSON (${messageOf(error)}). Produce it again.`,
      )
    const kind = /^(TN|SF):/.test(text) ? 'lcov' : text.startsWith('<') ? 'XML or HTML' : 'not JSON'
    throw new UserError(`${name} is not ${format}: it is ${kind}. ${remedy}`)
  }
}
