import { existsSync } from 'node:fs'
import { posix } from 'node:path'

/** Whether a path starts with a drive letter or a server's name. The answer is the same on every system. */
export const isWindowsPath = (path: string): boolean => /^([a-z]:[\\/]?|\\\\|\/\/)/i.test(path)

/**
 * Resolves one of a source map's sources against the generated file. The paths may have been recorded on another
 * system.
 */
export function sourcePath(generated: string, sourceRoot: string, source: string): string {
  const base = [posix.dirname(asPath(generated)), asPath(sourceRoot)]
  const path = joinFromLastAbsolute([...base, asPath(source)])
  // The specification says that sources are URLs, but most tools write plain paths. So a `%` is decoded only if no file
  // has the name as it is.
  if (!source.includes('%') || existsSync(path)) return path
  const decoded = joinFromLastAbsolute([...base, asPath(percentDecoded(source))])
  return existsSync(decoded) ? decoded : path
}

function asPath(text: string): string {
  const url = /^file:\/\/(?:localhost(?=\/))?(.*)/s.exec(text)?.[1]
  if (url === undefined) return text.replaceAll('\\', '/')
  const path = percentDecoded(url).replace(/^\/(?=[a-z]:)/i, '')
  return isAbsolute(path) ? path : `//${path}`
}

const isAbsolute = (path: string): boolean => path.startsWith('/') || isWindowsPath(path)

function joinFromLastAbsolute(steps: string[]): string {
  const kept = steps.slice(Math.max(0, steps.findLastIndex(isAbsolute)))
  const serverSlash = kept[0]!.startsWith('//') ? '/' : ''
  return serverSlash + posix.join(...kept)
}

/** Unlike `decodeURIComponent`, it leaves a stray `%` alone. */
function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, escaped => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString())
}
