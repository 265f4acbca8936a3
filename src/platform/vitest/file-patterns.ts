import { createRequire } from 'node:module'
import { isAbsolute, resolve } from 'node:path'
import picomatch from 'picomatch'
import { glob } from 'tinyglobby'
import { isInside, relativePath, slash } from '../support/files'
import { isNegatedGlob } from '../support/globs'
import type { BaseProvider } from './base-provider'
import { hasOddName, standInName } from './odd-names'
import type { VitestTraits } from './version'
import { wholeNameMatcher } from './whole-names'

export interface TestExclude {
  shouldInstrument: (file: string) => boolean
  glob: (directory: string) => Promise<string[]>
}

export type SelectingProvider = BaseProvider & { testExclude: TestExclude }

export function createTestExclude({ ctx, options }: BaseProvider): TestExclude {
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

/** What `coverage.include` and `exclude` select by the rules of the running Vitest, before `changed` narrows it. */
export interface FilePatterns {
  matches: (file: string) => boolean
  excludes: (file: string) => boolean
  /** The matching files on disk. */
  list: () => Promise<string[]>
  /** Returns a sentence for each pattern that has matched files which the user cannot have meant. */
  faults: () => string[]
}

/** `--project` makes Vitest 4 and 5 read the patterns from those projects' roots, unless `roots` says otherwise. */
export function filePatterns(provider: SelectingProvider, traits: VitestTraits, roots = provider.roots): FilePatterns {
  return traits.selectsWithTestExclude
    ? testExcludePatterns(provider)
    : basePatterns(viewOf(provider, { roots }), traits)
}

function testExcludePatterns(provider: SelectingProvider): FilePatterns {
  const { root } = provider.ctx.config
  return {
    matches: file => provider.testExclude.shouldInstrument(file),
    excludes: () => false,
    faults: () => [],
    async list() {
      const { include = ['**'], exclude = [] } = provider.options
      // To save time, the search skips excludes of the form `folder/**`. It skips no others, since tinyglobby and
      // test-exclude read them differently.
      const ignore = ['**/{node_modules,.git}/**', ...exclude.filter(pattern => /^[\w./*-]+\/\*\*$/.test(pattern))]
      // The search of test-exclude follows no symlink, so tinyglobby searches too.
      const [direct, linked] = await Promise.all([
        provider.testExclude.glob(root),
        glob(include, { cwd: root, ignore, dot: true }),
      ])
      const files = new Set([...direct, ...linked].map(file => slash(resolve(root, file))))
      return [...files].filter(file => provider.testExclude.shouldInstrument(file))
    },
  }
}

function basePatterns(provider: BaseProvider, traits: VitestTraits): FilePatterns {
  const { include: given, exclude: excluded = [] } = provider.options
  // Vitest takes an include that starts with `!` to select every other file.
  const wanted = given?.filter(pattern => !isNegatedGlob(pattern))
  const include = wanted?.length || !given?.length ? wanted : ['**']
  const exclude = [...excluded, ...(given ?? []).filter(isNegatedGlob).map(pattern => pattern.slice(1))]
  const selector = traits.matchesInsideNames ? byWholeNames : asVitest
  const standIns = (patterns: string[]): string[] => patterns.map(pattern => pattern.replaceAll('#', standInName('#')))
  const plain = selector(provider, include, exclude)
  const odd = selector(provider, include && standIns(include), standIns(exclude))
  const isKept = selector(provider, undefined, exclude)
  const rejected = new Set<string>()
  function isIncluded(file: string, root?: string): boolean {
    const answer = hasOddName(file) ? odd(standInName(file), root) : plain(file, root)
    if (!answer) rejected.add(file)
    return answer
  }
  const lister = viewOf(provider, { isIncluded, options: { ...provider.options, include, exclude } })

  /** Such a pattern is most likely meant for the files beside the config. */
  function faultOf(pattern: string): string[] {
    if (!traits.matchesInsideNames || !/^\*(\.(\w+|\{.*\}))?$/.test(pattern)) return []
    const isWanted = selector(
      provider,
      include,
      exclude.filter(other => other !== pattern),
    )
    const victim = [...rejected]
      .map(file => isWanted(file) && nameIn(provider, file))
      .find(name => name && name.includes('/'))
    const cause = `coverage.exclude has ${JSON.stringify(pattern)}, which on this Vitest matches in every folder`
    return victim ? [`${cause}, and so leaves out ${victim}. Name the files, or remove it.`] : []
  }
  return {
    matches: file => isIncluded(file),
    excludes: file => provider.roots!.some(root => isInside(root, file)) && !isKept(file),
    // Vitest 4 would read the paths of tested files as globs, so an empty list is passed and all files come back.
    list: () => lister.getUntestedFiles([]),
    faults: () => exclude.flatMap(faultOf),
  }
}

type Selector = (file: string, root?: string) => boolean

function asVitest(provider: BaseProvider, include: string[] | undefined, exclude: string[]): Selector {
  const view = viewOf(provider, { options: { ...provider.options, include, exclude } })
  return (file, root) => view.isIncluded(file, root)
}

/** Vitest 4 looks for a pattern anywhere in the absolute path. Here a match counts only if it is of whole names. */
function byWholeNames(provider: BaseProvider, include: string[] | undefined, exclude: string[]): Selector {
  const [mayBeIncluded, isKept] = [asVitest(provider, include, []), asVitest(provider, undefined, exclude)]
  function matcherFor(patterns: string[]): Selector {
    const [isInName, isWholePath] = [wholeNameMatcher(patterns), picomatch(patterns.filter(isAbsolute), { dot: true })]
    return (file, root) => isInName(`/${nameIn(provider, file, root)}`) || isWholePath(slash(file))
  }
  const [isIncluded, isExcluded] = [matcherFor(include ?? ['**']), matcherFor(exclude)]
  return (file, root) =>
    mayBeIncluded(file, root) && isIncluded(file, root) && (isKept(file, root) || !isExcluded(file, root))
}

/** A file's path from the outermost root that holds it. */
function nameIn({ roots, ctx }: BaseProvider, file: string, root?: string): string {
  const folder = [ctx.config.root, root ?? roots!].flat().find(folder => isInside(folder, file))
  return folder === undefined ? slash(file) : relativePath(folder, file)
}

/**
 * Returns a stand-in for the provider with some members replaced. It has an empty cache of matches, and no list of
 * changed files.
 */
function viewOf(provider: BaseProvider, members: object): BaseProvider {
  const forgotten = { changedFiles: undefined, globCache: new Map(), globMatchers: undefined }
  return Object.assign(Object.create(provider) as BaseProvider, forgotten, members)
}
