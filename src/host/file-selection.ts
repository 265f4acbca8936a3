import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { slash } from '../support/files'
import type { Base } from './base-provider'
import { globOddNames, hasOddName } from './odd-names'
import type { Host } from './version'

export interface TestExclude {
  shouldInstrument: (file: string) => boolean
  glob: (directory: string) => Promise<string[]>
}

export function createTestExclude({ ctx, options }: Base): TestExclude {
  const Constructor = createRequire(import.meta.url)('test-exclude') as new (options: object) => TestExclude
  const { include, exclude, extension = [], allowExternal } = options
  return new Constructor({
    cwd: ctx.config.root,
    include,
    exclude,
    extension,
    excludeNodeModules: true,
    relativePath: !allowExternal,
  })
}

/** Which files the coverage options select, by the rules of the running Vitest. */
export interface FileSelection {
  includes: (file: string) => boolean
  /** The selected files on disk. */
  listAll: () => Promise<string[]>
  /** Those of them that are reported even when no test loads them. */
  listExpected: () => Promise<string[]>
  /** Whether a source stays in the report after remapping. */
  keeps: (file: string) => boolean
}

export function selectFiles(provider: Base & { testExclude: TestExclude }, host: Host): FileSelection {
  const { ctx, options } = provider
  let oddNames: string[] | undefined

  function includes(file: string): boolean {
    if (host.selectsWithTestExclude) return provider.testExclude.shouldInstrument(file)
    return hasOddName(file)
      ? (oddNames ??= globOddNames(ctx.config.root, options)).includes(file)
      : provider.isIncluded(file)
  }

  async function listAll(): Promise<string[]> {
    if (host.selectsWithTestExclude)
      return (await provider.testExclude.glob(ctx.config.root)).map(file => slash(resolve(ctx.config.root, file)))
    oddNames = globOddNames(ctx.config.root, options).filter(file => provider.changedFiles?.includes(file) ?? true)
    // Vitest 4 would read the paths of tested files as globs, so the caller subtracts them.
    return [...(await provider.getUntestedFiles([])).filter(file => !hasOddName(file)), ...oddNames]
  }

  async function listExpected(): Promise<string[]> {
    if (!host.selectsWithTestExclude) return listAll()
    const files = options.all ? await listAll() : []
    const related = ctx.config.changed ? new Set(ctx.config.related) : undefined
    return related ? files.filter(file => related.has(file)) : files
  }

  function keeps(file: string): boolean {
    if (host.filtersChangedAfterRemap && provider.changedFiles && !provider.changedFiles.includes(file)) return false
    return !options.excludeAfterRemap || includes(file)
  }

  return { includes, listAll, listExpected, keeps }
}
