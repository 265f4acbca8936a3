import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { glob } from 'tinyglobby'
import { slash } from '../support/files'
import type { BaseProvider } from './base-provider'
import { hasOddName, standInName } from './odd-names'
import { patternFaults, type Selector } from './pattern-faults'
import type { Host } from './version'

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
  /** The matching files on disk. */
  list: () => Promise<string[]>
  /** Returns a sentence for each pattern that has matched files which the user cannot have meant. */
  faults: () => string[]
}

/** `--project` makes Vitest 4 and 5 read the patterns from those projects' roots, unless `roots` says otherwise. */
export function filePatterns(provider: SelectingProvider, host: Host, roots = provider.roots): FilePatterns {
  return host.selectsWithTestExclude ? testExcludePatterns(provider) : basePatterns(viewOf(provider, { roots }))
}

function testExcludePatterns(provider: SelectingProvider): FilePatterns {
  const { root } = provider.ctx.config
  return {
    matches: file => provider.testExclude.shouldInstrument(file),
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

function basePatterns(provider: BaseProvider): FilePatterns {
  const { options } = provider
  const standIns = (patterns: string[] | undefined) =>
    patterns?.map(pattern => pattern.replaceAll('#', standInName('#')))
  const plain = viewOf(provider, {})
  const odd = viewOf(provider, {
    options: { ...options, include: standIns(options.include), exclude: standIns(options.exclude) },
  })
  const accepted = new Set<string>()
  const rejected = new Set<string>()
  function isIncluded(file: string, root?: string): boolean {
    const answer = hasOddName(file) ? odd.isIncluded(standInName(file), root) : plain.isIncluded(file, root)
    if (answer) accepted.add(file)
    else rejected.add(file)
    return answer
  }
  const lister = viewOf(provider, { isIncluded })
  const select: Selector = patterns => {
    const view = viewOf(provider, { options: { ...options, include: undefined, ...patterns } })
    return file => view.isIncluded(file)
  }
  const { include, exclude = [] } = options
  return {
    matches: file => isIncluded(file),
    // Vitest 4 would read the paths of tested files as globs, so an empty list is passed and all files come back.
    list: () => lister.getUntestedFiles([]),
    faults: () => patternFaults({ roots: provider.roots!, include, exclude, select, accepted, rejected }),
  }
}

/**
 * Returns a stand-in for the provider with some members replaced. It has an empty cache of matches, and no list of
 * changed files.
 */
function viewOf(provider: BaseProvider, members: object): BaseProvider {
  const forgotten = { changedFiles: undefined, globCache: new Map(), globMatchers: undefined }
  return Object.assign(Object.create(provider) as BaseProvider, forgotten, members)
}
