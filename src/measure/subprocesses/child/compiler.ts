import picomatch from 'picomatch'
import { CompileCache } from '../../../compile/module/cache'
import { Compiler, type CompilerOptions } from '../../../compile/module/compiler'
import type { Variant } from '../../../compile/module/variant'
import { isInside, relativePath, sourceDigest } from '../../../platform/support/files'
import { matcherOf } from '../../../platform/support/globs'
import { compileLoaded } from '../../loading/compile-loaded'
import { variantFile, type RunDirectory } from '../run-directory'

export interface SubprocessSettings {
  compiler: CompilerOptions
  cache: { directory: string; build: string } | undefined
  /** The selected files when the run began. */
  listed: string[]
  /**
   * The patterns, for files that appear later and for runs without `include`. They select roughly: the main process
   * filters the results again.
   */
  patterns: { roots: string[]; include: string[] | undefined; exclude: string[]; allowExternal: boolean }
}

/** A variant of a module that Node loaded without Vite. */
export interface SubprocessVariant {
  variant: Variant
  /** The sources that the module's hits count for, each with a digest of its text when it was loaded. */
  digests: Record<string, string | undefined>
}

/** Decides whether a module is counted, and gives it counters. */
export class SubprocessCompiler {
  private readonly compiler: Compiler
  private readonly isWanted: (path: string) => boolean

  constructor(
    private readonly settings: SubprocessSettings,
    private readonly directory: RunDirectory,
  ) {
    const cache = settings.cache && new CompileCache(settings.cache.directory, settings.cache.build)
    // The main process gives these warnings when it compiles the sources.
    this.compiler = new Compiler(settings.compiler, cache, () => undefined)
    this.isWanted = selector(settings)
  }

  /** Returns the module's code with counters, or undefined if the module is not counted. */
  compile(path: string, source: string): string | undefined {
    const loaded = compileLoaded(this.compiler, path, source, {
      source: file => this.isWanted(file) || this.isWanted(path),
      ownText: () => this.isWanted(path),
    })
    if (!loaded) return undefined
    const { variant, output, mapComment, current, outdated } = loaded
    const nameOf = (file: string): string => relativePath(this.settings.compiler.root, file)
    for (const file of outdated)
      this.directory.warn(`${nameOf(path)} was built before ${nameOf(file)} changed: rebuild it.`)
    const saved: SubprocessVariant = {
      variant,
      digests: Object.fromEntries(current.map(file => [file, sourceDigest(file)])),
    }
    this.directory.write(variantFile(variant.id), JSON.stringify(saved))
    return output && output.code + mapComment
  }
}

function selector({ listed, patterns }: SubprocessSettings): (path: string) => boolean {
  const known = new Set(listed)
  const { roots, include, exclude, allowExternal } = patterns
  const isIncluded = include ? matcherOf(include) : () => true
  // Vitest 3 has a pattern with a null character, which picomatch takes for "everything".
  const isExcluded = picomatch(
    exclude.filter(pattern => !/^!|\0/.test(pattern)),
    { dot: true },
  )
  const isSelectedFrom = (root: string, path: string): boolean =>
    (allowExternal || isInside(root, path)) &&
    [path, relativePath(root, path)].some(name => isIncluded(name)) &&
    !isExcluded(relativePath(root, path))
  return path => known.has(path) || (!path.includes('/node_modules/') && roots.some(root => isSelectedFrom(root, path)))
}
