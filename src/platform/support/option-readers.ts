import { inspect } from 'node:util'
import { UserError } from './errors'
import { isNegatedGlob } from './globs'

/** Checks one value, named by its path in the config. Values from the command line may arrive as text. */
export type Reader<T> = (value: unknown, path: string) => T

export function refuse(path: string, expected: string, value: unknown): never {
  throw new UserError(`${path} must be ${expected}, but it is ${inspect(value)}.`)
}

export const flag: Reader<boolean> = (value, path) => {
  if (typeof value === 'boolean') return value
  return value === 'true' || value === 'false' ? value === 'true' : refuse(path, 'true or false', value)
}

export const text: Reader<string> = (value, path) =>
  typeof value === 'string' && value ? value : refuse(path, 'a non-empty string', value)

export const numberThat =
  (isValid: (number: number) => boolean, expected: string): Reader<number> =>
  (value, path) => {
    const number = typeof value === 'string' && value.trim() ? Number(value) : value
    return typeof number === 'number' && isValid(number) ? number : refuse(path, expected, value)
  }

export const count = numberThat(number => Number.isInteger(number) && number >= 0, 'a whole number of 0 or more')

export const percentage = numberThat(number => number >= 0 && number <= 100, 'a percentage from 0 to 100')

export const oneOf =
  <T extends string>(choices: readonly T[]): Reader<T> =>
  (value, path) =>
    choices.includes(value as T)
      ? (value as T)
      : refuse(path, `one of ${choices.map(choice => `'${choice}'`).join(', ')}`, value)

export const listOf =
  <T>(item: Reader<T>): Reader<T[]> =>
  (value, path) =>
    Array.isArray(value) ? value.map((entry, index) => item(entry, `${path}[${index}]`)) : [item(value, path)]

export const objectOf =
  <T>(readers: { [Key in keyof T]-?: Reader<T[Key]> }): Reader<Partial<T>> =>
  (value, path) => {
    const keys = Object.keys(readers)
    if (typeof value !== 'object' || value === null || Array.isArray(value))
      refuse(path, `an object with any of ${keys.join(', ')}`, value)
    const result: Partial<T> = {}
    for (const [key, entry] of Object.entries(value)) {
      if (!keys.includes(key))
        throw new UserError(`${path}.${key} is not an option. Remove it, or use one of: ${keys.join(', ')}.`)
      if (entry !== undefined) result[key as keyof T] = readers[key as keyof T](entry, `${path}.${key}`)
    }
    return result
  }

/** Reads an option that is `true`, `false` or an object. `true` stands for an empty object. */
export const flagOrObjectOf =
  <T>(readers: { [Key in keyof T]-?: Reader<T[Key]> }): Reader<Partial<T> | undefined> =>
  (value, path) => {
    if (typeof value === 'object') return objectOf(readers)(value, path)
    if (!['true', 'false'].includes(String(value)))
      refuse(path, `true, false or an object with any of ${Object.keys(readers).join(', ')}`, value)
    return flag(value, path) ? {} : undefined
  }

// A negated glob is refused, since picomatch would make it match nearly every file.
export const glob: Reader<string> = (value, path) =>
  isNegatedGlob(text(value, path)) ? refuse(path, 'a glob that is not negated', value) : text(value, path)
