import type { Vite } from 'vitest/node'
import { flag, glob, listOf, objectOf, text } from '../../../platform/support/option-readers'
import { DEFAULT_DIRECTORY, type AppCoverageOptions } from '../options'

export interface AppSettings {
  include: string[]
  exclude: string[]
  enabled: boolean
  dir: string
  sourceOnly: boolean
  shortCircuits: boolean
  v8Hints: boolean
  ignoreClassMethods: string[]
}

export const readAppOptions = (options: AppCoverageOptions): Partial<AppSettings> =>
  objectOf<AppSettings>({
    include: listOf(glob),
    exclude: listOf(glob),
    enabled: flag,
    dir: text,
    sourceOnly: flag,
    shortCircuits: flag,
    v8Hints: flag,
    ignoreClassMethods: listOf(text),
  })(options, 'appCoverage')

type WithVitest = { test?: { coverage?: { ignoreClassMethods?: string[]; istanbul?: Partial<AppSettings> } } }

/** The options that shape items default to those of the unit run, if Vite's config holds Vitest's too. */
export function settingsOf(given: Partial<AppSettings>, config: Vite.ResolvedConfig): AppSettings {
  const { ignoreClassMethods = [], istanbul = {} } = (config as WithVitest).test?.coverage ?? {}
  const { sourceOnly = true, shortCircuits = false, v8Hints = false } = istanbul
  const defaults = { include: ['**'], exclude: [], enabled: true, dir: DEFAULT_DIRECTORY }
  return { ...defaults, sourceOnly, shortCircuits, v8Hints, ignoreClassMethods, ...given }
}
