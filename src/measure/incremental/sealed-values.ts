// Records lie in CI caches, so they must tell that a value has changed, and not what it is.
import { randomUUID, scryptSync } from 'node:crypto'
import { getOrCreate } from '../../platform/support/collections'
import { digest } from '../../platform/support/files'
import { ALL_NAMES } from '../trace/variable-observer'

const PLAIN_NAME = /^(NODE_ENV|NODE_COMPILE_CACHE|TZ|LANG|LC_\w+|TERM|PATH|HOME|TMPDIR)$/
const PLAIN_WORD = /^(|\d|\/|true|false|test|development|production|process\.env\.NODE_ENV)$/

/** A slow digest takes time in every run, and a switch or a mode needs none. */
function isPlain(value: unknown, name = ''): boolean {
  if (typeof value === 'object' && value) return Object.entries(value).every(([key, one]) => isPlain(one, key))
  return value == null || PLAIN_NAME.test(name) || PLAIN_WORD.test(String(value))
}

export class SealedValues {
  private readonly seals = new Map<string, string>()

  constructor(readonly salt: string = randomUUID()) {}

  /** A salted digest of a value's JSON. Unless the value is plain, it is as slow to make as one of a password. */
  seal(json: string, name?: string): string {
    return getOrCreate(this.seals, json + name, () =>
      isPlain(JSON.parse(json || 'null'), name)
        ? digest(this.salt, json)
        : scryptSync(json, this.salt, 12).toString('hex'),
    )
  }

  /** The state of a variable in the main process, from which workers inherit it. */
  ofVariable(name: string): string {
    const value = name === ALL_NAMES ? Object.keys(process.env).sort().join() : process.env[name]
    return typeof value === 'string' ? this.seal(JSON.stringify(value), name) : ''
  }
}
