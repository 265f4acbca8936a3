import { BASELINE_DEFAULTS, type BaselineSettings } from '../judge/baseline/options'
import { readPatchOptions, type PatchOptions } from '../judge/patch/options'
import { INCREMENTAL_DEFAULTS, type IncrementalSettings } from '../measure/incremental/options'
import { parsePathMapping, type PathMapping } from '../measure/merge/path-mapping'
import { readMutateOptions, type MutateOptions } from '../mutate/options'
import { UserError } from '../platform/support/errors'
import { flag, flagOrObjectOf, glob, listOf, objectOf, oneOf } from '../platform/support/option-readers'
import { count, percentage, text, type Reader } from '../platform/support/option-readers'
import { WARNING_IDS, type WarningId } from '../platform/support/warnings'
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
  /** A run only checks these, which are for the command. */
  mutate: MutateOptions
  mergeWith: string[]
  mapPath: PathMapping[]
  silence: WarningId[]
}

const incremental: Reader<IncrementalSettings | undefined> = (value, path) => {
  const given = flagOrObjectOf<IncrementalSettings>({ ignore: listOf(glob), always: listOf(glob), dir: text })(
    value,
    path,
  )
  return given && { ...INCREMENTAL_DEFAULTS, ...given }
}

const baseline: Reader<BaselineSettings | undefined> = (value, path) => {
  const readers = { dir: text, maxLost: count, maxDrop: percentage, ignore: listOf(glob), required: flag }
  const given = flagOrObjectOf<BaselineSettings>(readers)(value, path)
  return given && { ...BASELINE_DEFAULTS, ...given }
}

const readOptions = objectOf<Options>({
  engine: oneOf(['babel', 'oxc']),
  sourceOnly: flag,
  subprocesses: flag,
  shortCircuits: flag,
  v8Hints: flag,
  patch: readPatchOptions,
  baseline,
  perTest: flag,
  incremental,
  mutate: readMutateOptions,
  mergeWith: listOf(text),
  mapPath: listOf((value, path) => parsePathMapping(text(value, path), path)),
  silence: listOf(oneOf(WARNING_IDS)),
} satisfies Record<keyof IstanbulOptions, unknown>)

export function resolveOptions(given: unknown = {}): Options {
  const defaults: Options = {
    engine: 'babel',
    sourceOnly: true,
    subprocesses: undefined,
    shortCircuits: false,
    v8Hints: false,
    patch: undefined,
    baseline: undefined,
    perTest: false,
    incremental: undefined,
    mutate: {},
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
