import { existsSync, statSync } from 'node:fs'
import picomatch from 'picomatch'
import { CompileCache } from '../../../compile/module/cache'
import { Compiler, type CompilerOptions } from '../../../compile/module/compiler'
import type { Variant } from '../../../compile/module/variant'
import { detachSourceMap } from '../../../compile/remap/attached-map'
import { composedMapComment } from '../../../compile/remap/composed-map'
import { resolveSourceMap, type Source } from '../../../compile/remap/source-map'
import { isInside, plainText, relativePath, sourceDigest, tryRead, withoutBom } from '../../../platform/support/files'
import { matcherOf } from '../../../platform/support/globs'
import { variantFile, type RunDirectory } from '../run-directory'

/**
 * A source may be this many milliseconds newer than its build without being an edit, since a checkout writes files in
 * any order.
 */
const BUILD_TOLERANCE = 1000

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
    const { code, map } = detachSourceMap(source, path)
    const sources = map ? resolveSourceMap(map, path).sources : []
    const wanted = sources.filter(
      source => existsSync(source.path) && (this.isWanted(source.path) || this.isWanted(path)),
    )
    if (map && wanted.length) {
      const hasOwnText = (source: Source): boolean => Boolean(map.sourcesContent?.[sources.indexOf(source)])
      const current = wanted
        .filter(source => this.isCurrent(source, hasOwnText(source), path))
        .map(source => source.path)
      const { variant, output } = this.compiler.compile({ moduleId: path, code, map }, true)
      this.save(variant, current)
      return output && output.code + composedMapComment(output.mappings, map, sources)
    }

    if (!this.isWanted(path)) return undefined
    const text = withoutBom(source)
    if (text !== withoutBom(tryRead(path) ?? '')) throw new Error('a loader changed it, and gave no source map')
    const compiled = this.compiler.compileAsWritten(path, text.replace(/\r(?!\n)/g, '\n'))
    if (!compiled) throw new Error('it could not be parsed')
    this.save(compiled.variant, [path])
    return compiled.output?.code
  }

  /**
   * Whether a built file was made from the source as it is today. If not, it warns, and the build's hits do not count
   * for that source.
   */
  private isCurrent({ path, text }: Source, hasOwnText: boolean, built: string): boolean {
    if (path === built) return true
    const isSameText = plainText(text ?? '') === plainText(tryRead(path) ?? '')
    const isCurrent = isSameText && (hasOwnText || statSync(path).mtimeMs <= statSync(built).mtimeMs + BUILD_TOLERANCE)
    const nameOf = (file: string): string => relativePath(this.settings.compiler.root, file)
    if (!isCurrent) this.directory.warn(`${nameOf(built)} was built before ${nameOf(path)} changed: rebuild it.`)
    return isCurrent
  }

  private save(variant: Variant, sources: string[]): void {
    if (variant.isUnmapped) throw new Error('its source map places none of its code')
    // A compiler may make several statements of one, as of an `await` for an old target. Only the first is counted, so
    // that the hits are not multiplied.
    const { targets } = variant.layout
    const taken = new Set<number>()
    targets.statements = targets.statements.map(row => (taken.has(row) ? -1 : (taken.add(row), row)))
    const saved: SubprocessVariant = {
      variant,
      digests: Object.fromEntries(sources.map(path => [path, sourceDigest(path)])),
    }
    this.directory.write(variantFile(variant.id), JSON.stringify(saved))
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
