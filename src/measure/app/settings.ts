import type { OwnPreamble } from '../../compile/instrument/preamble'
import { Compiler } from '../../compile/module/compiler'
import { canonicalPathsIn, isInstalled, relativePath } from '../../platform/support/files'
import { matcherOf } from '../../platform/support/globs'
import { flag, glob, listOf, objectOf, text } from '../../platform/support/option-readers'
import type { Warnings } from '../../platform/support/warnings'
import { DEFAULT_DIRECTORY } from './options'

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

export const readAppOptions = (options: unknown, name = 'appCoverage'): Partial<AppSettings> =>
  objectOf<AppSettings>({
    include: listOf(glob),
    exclude: listOf(glob),
    enabled: flag,
    dir: text,
    sourceOnly: flag,
    shortCircuits: flag,
    v8Hints: flag,
    ignoreClassMethods: listOf(text),
  })(options, name)

type WithVitest = { test?: { coverage?: { ignoreClassMethods?: string[]; istanbul?: Partial<AppSettings> } } }

/** The options that shape items default to those of the unit run, if Vite's config holds Vitest's too. */
export function settingsOf(given: Partial<AppSettings>, config: object = {}): AppSettings {
  const { ignoreClassMethods = [], istanbul = {} } = (config as WithVitest).test?.coverage ?? {}
  const { sourceOnly = true, shortCircuits = false, v8Hints = false } = istanbul
  const defaults = { include: ['**'], exclude: [], enabled: true, dir: DEFAULT_DIRECTORY }
  return { ...defaults, sourceOnly, shortCircuits, v8Hints, ignoreClassMethods, ...given }
}

export function selectorOf({ include, exclude }: AppSettings, root: string): (file: string) => boolean {
  const [isIncluded, isExcluded, canonicalPath] = [matcherOf(include), matcherOf(exclude), canonicalPathsIn(root)]
  return file => {
    const name = relativePath(root, canonicalPath(file))
    return !isInstalled(name) && isIncluded(name) && !isExcluded(name)
  }
}

/** A compiler that gives modules the items that they get in a unit run. */
export function compilerOf(
  { sourceOnly, shortCircuits, v8Hints, ignoreClassMethods }: AppSettings,
  own: { root: string; ownPreamble: OwnPreamble; dropsFastRefresh?: true; dropsHelpers?: true },
  warnings: Warnings,
): Compiler {
  return new Compiler(
    {
      ...{ ...own, sourceOnly, shortCircuits, ignoreClassMethods },
      engine: 'oxc',
      v8Hints: v8Hints ? 'nodes-and-counts' : undefined,
      searchesEarlierLines: true,
      reportsMissingFiles: false,
    },
    undefined,
    warning => warnings.add(warning),
  )
}
