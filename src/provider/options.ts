import { inspect } from 'node:util'
import { BASELINE_DEFAULTS, type BaselineSettings } from '../baseline/options'
import { INCREMENTAL_DEFAULTS, type IncrementalSettings } from '../incremental/options'
import { parsePathMapping, type PathMapping } from '../merge/path-mapping'
import type { PatchOptions } from '../patch/options'
import { UserError } from '../support/errors'
import { isNegatedGlob } from '../support/globs'
import { WARNING_IDS, type WarningId } from '../support/warnings'
import type { IstanbulOptions } from './config-types'

export interface Options {
  engine: 'babel' | 'oxc'
  sourceOnly: boolean
  /** Unset, it follows `coverage.autoAttachSubprocess`. */
  subprocesses: boolean | undefined
  shortCircuits: boolean
  v8Hints: boolean
  patch: PatchOptions | undefined
  baseline: BaselineSettings | undefined
  perTest: boolean
  incremental: IncrementalSettings | undefined
  mergeWith: string[]
  mapPath: PathMapping[]
  silence: WarningId[]
}

/** Checks one value, named by its path in the config. Values from the command line may arrive as text. */
type Reader<T> = (value: unknown, path: string) => T

function refuse(path: string, expected: string, value: unknown): never {
  throw new UserError(`${path} must be ${expected}, but it is ${inspect(value)}.`)
}

const flag: Reader<boolean> = (value, path) => {
  if (typeof value === 'boolean') return value
  return value === 'true' || value === 'false' ? value === 'true' : refuse(path, 'true or false', value)
}

const text: Reader<string> = (value, path) =>
  typeof value === 'string' && value ? value : refuse(path, 'a non-empty string', value)

// Reads a branch or commit. The command line turns text that looks like a number into one, and may lose leading zeros.
// Only a number that is long enough to be a commit hash is turned back.
const revision: Reader<string> = (value, path) => {
  if (typeof value !== 'number') return text(value, path)
  return Number.isSafeInteger(value) && value >= 1e6
    ? String(value)
    : refuse(path, `a string, such as 'origin/${value}' or 'heads/${value}'`, value)
}

const numberThat =
  (isValid: (number: number) => boolean, expected: string): Reader<number> =>
  (value, path) => {
    const number = typeof value === 'string' && value.trim() ? Number(value) : value
    return typeof number === 'number' && isValid(number) ? number : refuse(path, expected, value)
  }

const percentage = numberThat(number => number >= 0 && number <= 100, 'a percentage from 0 to 100')
const count = numberThat(number => Number.isInteger(number) && number >= 0, 'a whole number of 0 or more')

const oneOf =
  <T extends string>(choices: readonly T[]): Reader<T> =>
  (value, path) =>
    choices.includes(value as T)
      ? (value as T)
      : refuse(path, `one of ${choices.map(choice => `'${choice}'`).join(', ')}`, value)

const listOf =
  <T>(item: Reader<T>): Reader<T[]> =>
  (value, path) =>
    Array.isArray(value) ? value.map((entry, index) => item(entry, `${path}[${index}]`)) : [item(value, path)]

const objectOf =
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

const patchThresholds = objectOf<NonNullable<PatchOptions['thresholds']>>({
  lines: percentage,
  statements: percentage,
  functions: percentage,
  branches: percentage,
  100: flag,
})

// The command line takes `thresholds.100` for index 100 of an array, and that array replaces the thresholds in the
// config.
const thresholds: typeof patchThresholds = (value, path) => {
  if (!Array.isArray(value) || value[100] == null) return patchThresholds(value, path)
  return String(value[100]) === 'true' ? { 100: true } : refuse(`${path}.100`, 'true when it is a flag', value[100])
}

/** Reads an option that is `true`, `false` or an object. `true` stands for an empty object. */
const flagOrObjectOf =
  <T>(readers: { [Key in keyof T]-?: Reader<T[Key]> }): Reader<Partial<T> | undefined> =>
  (value, path) => {
    if (typeof value === 'object') return objectOf(readers)(value, path)
    if (!['true', 'false'].includes(String(value)))
      refuse(path, `true, false or an object with any of ${Object.keys(readers).join(', ')}`, value)
    return flag(value, path) ? {} : undefined
  }

const patch = flagOrObjectOf<PatchOptions>({ base: revision, thresholds, ignoreFormatting: flag })

// A negated glob is refused, since picomatch would make it match nearly every file.
const glob: Reader<string> = (value, path) =>
  isNegatedGlob(text(value, path)) ? refuse(path, 'a glob that is not negated', value) : text(value, path)

const incremental: Reader<IncrementalSettings | undefined> = (value, path) => {
  const given = flagOrObjectOf<IncrementalSettings>({ ignore: listOf(glob), always: listOf(glob), dir: text })(
    value,
    path,
  )
  return given && { ...INCREMENTAL_DEFAULTS, ...given }
}

const baseline: Reader<BaselineSettings | undefined> = (value, path) => {
  const readers = { dir: text, maxLost: count, ignore: listOf(glob), required: flag }
  const given = flagOrObjectOf<BaselineSettings>(readers)(value, path)
  return given && { ...BASELINE_DEFAULTS, ...given }
}

const readOptions = objectOf<Options>({
  engine: oneOf(['babel', 'oxc']),
  sourceOnly: flag,
  subprocesses: flag,
  shortCircuits: flag,
  v8Hints: flag,
  patch,
  baseline,
  perTest: flag,
  incremental,
  mergeWith: listOf(text),
  mapPath: listOf((value, path) => parsePathMapping(text(value, path), path)),
  silence: listOf(oneOf(WARNING_IDS)),
} satisfies Record<keyof IstanbulOptions, unknown>)

export function resolveOptions(given: unknown = {}): Options {
  const defaults: Options = {
    engine: 'babel',
    sourceOnly: false,
    subprocesses: undefined,
    shortCircuits: false,
    v8Hints: false,
    patch: undefined,
    baseline: undefined,
    perTest: false,
    incremental: undefined,
    mergeWith: [],
    mapPath: [],
    silence: [],
  }
  return { ...defaults, ...readOptions(given, 'coverage.istanbul') }
}

/**
 * Refuses this package's options when they stand outside `coverage.istanbul`. Vitest ignores unknown keys, so a gate
 * would be off without a word.
 */
export function assertOptionsInPlace(coverage: object): void {
  const { thresholds } = coverage as { thresholds?: { patch?: unknown } }
  const stray = Object.keys(resolveOptions()).find(key => (coverage as Record<string, unknown>)[key] !== undefined)
  if (stray) throw new UserError(`coverage.${stray} is not an option. Move it to coverage.istanbul.${stray}.`)
  if (thresholds?.patch !== undefined) {
    throw new UserError('coverage.thresholds.patch is not an option. Move it to coverage.istanbul.patch.thresholds.')
  }
}
