// Records lie in CI caches, so they must tell that a value has changed, and not what it is.
import { randomUUID, scryptSync } from 'node:crypto'
import { getOrCreate } from '../support/collections'
import { ALL_NAMES } from './variable-observer'

const SECRET_NAME =
  /pass(?!port)|pwd.|.pwd|secret|token|credential|private|auth(?!or)|cookie|(^|_)(pw|pat|dsn)(_|$)|key$|key_/i
const PASSWORD_IN_VALUE = /:\/\/[^/\s]*:[^/\s]+@|\b(password|pwd)\s*=/i

/** Even a slow digest lets a weak password be guessed, so nothing is stored of such a value. */
export const isSecret = (name: string, value: unknown): boolean =>
  typeof value === 'string' &&
  !/^(|0|1|true|false)$/.test(value) &&
  ((SECRET_NAME.test(name) && name !== 'OLDPWD') || PASSWORD_IN_VALUE.test(value))

export class SealedValues {
  private readonly seals = new Map<string, string>()

  constructor(readonly salt: string = randomUUID()) {}

  /** A digest that is salted, and as slow to make as one of a password. */
  seal(text: string): string {
    return getOrCreate(this.seals, text, () => scryptSync(text, this.salt, 12).toString('hex'))
  }

  /** The state of a variable in the main process, from which workers inherit it. */
  ofVariable(name: string): string {
    const value = name === ALL_NAMES ? Object.keys(process.env).sort().join() : process.env[name]
    return typeof value === 'string' ? this.seal(`${name}=${value}`) : ''
  }
}
