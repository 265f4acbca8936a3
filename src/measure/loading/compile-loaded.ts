// Gives counters to a module that Node loads without Vite: a source, a build, or what a loader made of either.
import { existsSync, statSync } from 'node:fs'
import type { Compiler } from '../../compile/module/compiler'
import type { Compiled } from '../../compile/module/variant'
import { detachSourceMap } from '../../compile/remap/attached-map'
import { composedMapComment } from '../../compile/remap/composed-map'
import { resolveSourceMap, type Source } from '../../compile/remap/source-map'
import { plainText, tryRead, withoutBom } from '../../platform/support/files'

/**
 * A source may be this many milliseconds newer than its build without being an edit, since a checkout writes files in
 * any order.
 */
const BUILD_TOLERANCE = 1000

export interface LoadedModule extends Compiled {
  /** The text that got the counters. */
  input: string
  /** A source map for the end of the code, or nothing. */
  mapComment: string
  /** The wanted sources that the module was made from, and those that have changed since it was built. */
  current: string[]
  outdated: string[]
}

export interface Wishes {
  /** Whether a source that the file's map names is counted. */
  source: (path: string) => boolean
  /** Whether the file itself is counted, when none of its sources is. */
  ownText: (hasMap: boolean) => boolean
}

/** Returns undefined if neither the file nor any of its sources is wanted. Throws if it cannot get counters. */
export function compileLoaded(
  compiler: Compiler,
  path: string,
  source: string,
  wants: Wishes,
): LoadedModule | undefined {
  const { code, map } = detachSourceMap(source, path)
  const sources = map ? resolveSourceMap(map, path).sources : []
  const wanted = sources.filter(source => existsSync(source.path) && wants.source(source.path))
  if (map && wanted.length) {
    const withOwnText = new Set(sources.filter((_, index) => map.sourcesContent?.[index]))
    const outdated = new Set(wanted.filter(one => !isCurrent(one, withOwnText.has(one), path)).map(({ path }) => path))
    const compiled = countedOnce(compiler.compile({ moduleId: path, code, map }, true))
    const mapComment = compiled.output ? composedMapComment(compiled.output.mappings, map, sources) : ''
    const current = wanted.map(({ path }) => path).filter(path => !outdated.has(path))
    return { ...compiled, input: code, mapComment, current, outdated: [...outdated] }
  }

  if (!wants.ownText(Boolean(map))) return undefined
  const text = withoutBom(source)
  if (text !== withoutBom(tryRead(path) ?? '')) throw new Error('a loader changed it, and gave no source map')
  const input = text.replace(/\r(?!\n)/g, '\n')
  const compiled = compiler.compileAsWritten(path, input)
  if (!compiled) throw new Error('it could not be parsed')
  return { ...countedOnce(compiled), input, mapComment: '', current: [path], outdated: [] }
}

/** Whether a built file was made from the source as it is today. */
function isCurrent({ path, text }: Source, hasOwnText: boolean, built: string): boolean {
  if (path === built) return true
  const isSameText = plainText(text ?? '') === plainText(tryRead(path) ?? '')
  return isSameText && (hasOwnText || statSync(path).mtimeMs <= statSync(built).mtimeMs + BUILD_TOLERANCE)
}

/**
 * A compiler may make several statements of one, as of an `await` for an old target. Only the first is counted, so that
 * the hits are not multiplied.
 */
function countedOnce(compiled: Compiled): Compiled {
  if (compiled.variant.isUnmapped) throw new Error('its source map places none of its code')
  const { targets } = compiled.variant.layout
  const taken = new Set<number>()
  targets.statements = targets.statements.map(row => (taken.has(row) ? -1 : (taken.add(row), row)))
  return compiled
}
