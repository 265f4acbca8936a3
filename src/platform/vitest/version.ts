import { UserError } from '../support/errors'

/** How the running Vitest, and upstream's provider for it, differ from the other versions. */
export interface VitestTraits {
  /** Vitest 3 selects files with `all`, `extension` and test-exclude; later versions in the base class. */
  selectsWithTestExclude: boolean
  /** Vitest 4 finds a pattern anywhere in a path, even inside a name. */
  matchesInsideNames: boolean
  /** Sources that are not on disk stay in the report on Vitest 3. */
  reportsMissingFiles: boolean
  searchesEarlierLines: boolean
  /** Vitest 3 compiles an untested file for a server or a browser by its extension; later ones by the environment. */
  compilesByExtension: boolean
  /** From Vitest 5, `changed` also applies to remapped sources. */
  filtersChangedAfterRemap: boolean
  /** From Vitest 5.1, its module cache stores a provider's data beside each module. */
  cachesProviderData: boolean
  /** From Vitest 5, Vite's config holds the resolved options in place of those that the user wrote. */
  resolvesConfigInPlace: boolean
  /** From Vitest 5, upstream writes reports with Vitest's fork of Istanbul's library. */
  hasOwnReportLibrary: boolean
  /** From Vitest 5, a glob's thresholds have a `perFile` of their own, and `perFile` may hold limits. */
  hasPerFileSets: boolean
  /** Vitest 3's V8 provider reads hints by line, unless it is asked to use syntax. */
  hasLineBasedV8Provider: boolean
}

export function traitsOf(version: string): VitestTraits {
  const [major = 0, minor = 0] = version.split('.').map(Number)
  if (!((major === 3 && minor >= 2) || major === 4 || major === 5)) {
    const remedy = major > 5 ? 'Update vitest-istanbul, or install vitest@5.' : 'Install vitest@3.2 or newer.'
    throw new UserError(`Vitest ${version} is not supported: this release runs on Vitest 3.2, 4 and 5. ${remedy}`)
  }
  return {
    selectsWithTestExclude: major === 3,
    matchesInsideNames: major === 4,
    reportsMissingFiles: major === 3,
    searchesEarlierLines: major > 3,
    compilesByExtension: major === 3,
    filtersChangedAfterRemap: major > 4,
    cachesProviderData: major === 5 && minor >= 1,
    resolvesConfigInPlace: major > 4,
    hasOwnReportLibrary: major > 4,
    hasPerFileSets: major > 4,
    hasLineBasedV8Provider: major === 3,
  }
}
