import { createHash, randomUUID } from 'node:crypto'
import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'
import { getOrCreate } from './collections'
import { quietly } from './errors'

export const slash = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'))
export const relativePath = (root: string, path: string): string => slash(relative(root, path))
export const withoutQuery = (id: string): string => id.split('?', 1)[0]!
export const withoutBom = (text: string): string => (text.startsWith('\uFEFF') ? text.slice(1) : text)

/** Without BOM, and with plain line feeds. */
export const plainText = (text: string): string => withoutBom(text).replace(/\r\n?/g, '\n')

export const cacheDirectory = (root: string): string => join(root, 'node_modules/.cache/vitest-istanbul')

export function isInside(directory: string, path: string): boolean {
  const steps = relative(directory, path)
  return steps !== '..' && !steps.startsWith(`..${sep}`) && !isAbsolute(steps)
}

/** The folders that hold a path, nearest first. */
export function foldersAbove(path: string, parentOf: (path: string) => string = dirname): string[] {
  const parent = parentOf(path)
  return parent === path || parent === '.' ? [] : [parent, ...foldersAbove(parent, parentOf)]
}

export const isInstalled = (path: string): boolean => /(^|[\\/])node_modules([\\/]|$)/.test(path)

/** Resolves symlinks in as much of the path as exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path))
  }
}

/**
 * Returns a function that rewrites a path inside the root to start with the root as it was typed. Patterns are relative
 * to that, while Vite and git resolve symlinks, mapped drives and letter case.
 */
export function canonicalPathsIn(root: string): (path: string) => string {
  const comparable = (text: string): string => (sep === '/' ? text : text.toLowerCase())
  const [typed, real] = [root, realPath(root)].map(folder => slash(join(folder, '/'))) as [string, string]
  return path => {
    const start = [typed, real].find(folder => comparable(path).startsWith(comparable(folder)))
    return start === undefined ? path : typed + path.slice(start.length)
  }
}

/** The repository's root. Without git, as in a container, it is the outermost package. */
export function topFolderOf(root: string): string {
  const folders = [realPath(root), ...foldersAbove(realPath(root))]
  const holds = (name: string) => (folder: string) => existsSync(join(folder, name))
  return folders.find(holds('.git')) ?? folders.findLast(holds('package.json')) ?? folders[0]!
}

export const tryRead = (path: string): string | undefined => quietly(() => readFileSync(path, 'utf8'))

export const modifiedAt = (path: string): number | undefined => quietly(() => statSync(path).mtimeMs)

/** Writes a file so that readers see the old content or the new, and never a part. */
export function writeAtomically(path: string, content: string | Buffer, mode?: number): void {
  const draft = `${path}.${randomUUID()}.tmp`
  try {
    writeFileSync(draft, content, { mode })
    renameSync(draft, path)
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
}

export function digest(...parts: string[]): string {
  const hash = createHash('sha1')
  for (const part of parts) hash.update(`${part.length}:`).update(part)
  return hash.digest('hex')
}

/** Identifies a source's text, whatever its BOM and line ends. */
export const textDigest = (text: string): string => digest(plainText(text))

/** Undefined when the file cannot be read. */
export function sourceDigest(path: string): string | undefined {
  const text = tryRead(path)
  return text === undefined ? undefined : textDigest(text)
}

/** Returns a `sourceDigest` that reads each file once, for the many shards or records that name it. */
export function digestsOnDisk(): (path: string) => string | undefined {
  const digests = new Map<string, string | undefined>()
  return path => getOrCreate(digests, path, () => sourceDigest(path))
}
