// Describes the state of a file as text that changes when the file does. Only regular files are opened, since reading a
// pipe may never end.
import { createHash } from 'node:crypto'
import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, statSync, type Stats } from 'node:fs'
import { join } from 'node:path'
import { quietly } from '../../platform/support/errors'
import { tryRead } from '../../platform/support/files'
import { parseManifest } from '../../platform/support/json'

/**
 * A digest of a file's content, and its stamp at that time. While the stamp is the same, the file need not be read
 * again.
 */
export type FileState = [digest: string, stamp: string]

export const ABSENT = 'absent'

/** Only the owner's permissions count. Those of the group and others follow the umask of each checkout. */
const OWNER_BITS = 0o700
const MANIFEST_KEYS = ['name', 'type', 'main', 'module', 'browser', 'exports', 'imports']
export const NOT_SEARCHED = /^(node_modules|\.git)$/
const chunk = Buffer.allocUnsafe(2 ** 20)

export const statsOf = (path: string): Stats | undefined => quietly(() => statSync(path, { throwIfNoEntry: false }))

/** What `stat` says of a file. It starts with the change time, which no program can set back. */
export const stampOf = (stats: Stats | undefined): string =>
  stats ? [stats.ctimeMs, stats.mtimeMs, stats.size, stats.ino].join(' ') : ''

export function kindOf(path: string, stats = statsOf(path)): string {
  const isLink = quietly(() => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink())
  const link = isLink ? `link to ${readlinkSync(path)}, ` : ''
  if (!stats) return link ? link + ABSENT : ABSENT
  return link + (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'special file')
}

export function metadataOf(path: string): string {
  const stats = statsOf(path)
  return [kindOf(path, stats), stats?.mode, stats?.isFile() && stats.size].join()
}

export function contentOf(path: string): string {
  const stats = statsOf(path)
  if (!stats?.isFile()) return kindOf(path, stats)
  const hash = createHash('sha1').update(`${stats.mode & OWNER_BITS} `)
  const descriptor = quietly(() => openSync(path, 'r'))
  if (descriptor === undefined) return 'unreadable'
  try {
    // The file is read in pieces, since Node reads no more than 2 GiB at once.
    for (let size = readSync(descriptor, chunk); size; size = readSync(descriptor, chunk))
      hash.update(chunk.subarray(0, size))
  } finally {
    closeSync(descriptor)
  }
  return hash.digest('base64url')
}

/** Lists the names in a folder, less those that the run itself writes, which `isOutput` tells. */
export function entriesOf(path: string, isDeep: boolean, isOutput: (path: string) => boolean): string {
  const entries = (quietly(() => readdirSync(path, { withFileTypes: true })) ?? []).flatMap(entry => {
    const inner = join(path, entry.name)
    if (NOT_SEARCHED.test(entry.name) || isOutput(inner)) return []
    if (!entry.isDirectory()) return entry.name
    return `${entry.name}/${isDeep ? `(${entriesOf(inner, isDeep, isOutput)})` : ''}`
  })
  return entries.sort().join('\0')
}

/**
 * Whether a name came or went at any depth of a folder after `time`, or with `withFiles` whether a file was written.
 * `isSkipped` tells the paths that do not count.
 */
export function changedSince(
  time: number,
  path: string,
  withFiles: boolean,
  isSkipped: (path: string) => boolean,
): boolean {
  if ((statsOf(path)?.ctimeMs ?? 0) > time) return true
  return (quietly(() => readdirSync(path, { withFileTypes: true })) ?? []).some(entry => {
    const inner = join(path, entry.name)
    if (NOT_SEARCHED.test(entry.name) || isSkipped(inner)) return false
    if (entry.isDirectory()) return changedSince(time, inner, withFiles, isSkipped)
    return withFiles && (statsOf(inner)?.ctimeMs ?? 0) > time
  })
}

export const readText = (path: string): string | undefined => (statsOf(path)?.isFile() ? tryRead(path) : undefined)

export function manifestOf(path: string): string {
  const text = readText(path)
  if (text === undefined) return ABSENT
  const manifest = parseManifest(text)
  return manifest ? JSON.stringify(MANIFEST_KEYS.map(key => manifest[key])) : text
}
