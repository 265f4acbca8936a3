import { createHash } from 'node:crypto'
import { createReadStream, existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'
import * as v from 'valibot'
import { messageOf, quietly, UserError } from '../../platform/support/errors'
import { foldersAbove, realPath, relativePath, slash, withoutBom } from '../../platform/support/files'
import { isRecord } from '../../platform/support/json'
import type { FileResult } from '../model/file-result'
import { TestCatalog } from '../model/test-catalog'
import { fromStoredFile } from './file-entry'
import { RECORD_AGAIN, RECORD_FORMAT, RECORD_VERSION, repositoryRootOf, withPaths } from './format'
import type { RecordedRun, RecordHead, RecordOrigin } from './format'
import { headShape, originShape } from './head-shape'
import { isStoredFile } from './shapes'

/**
 * Reads a record one file at a time. Its paths are placed in the checkout that holds `root`, with the record's own
 * root at `madeIn` if that is known.
 */
export async function readRecord(path: string, root: string, madeIn?: string): Promise<RecordedRun> {
  const name = relative('', path)
  const damaged = new UserError(`${name} is truncated or damaged. ${RECORD_AGAIN}`)
  const stored = createReadStream(path)
  const input = path.endsWith('.gz') ? pipeline(stored, createGunzip(), () => undefined) : stored
  const checksum = createHash('sha1')
  const files = new Map<string, FileResult>()
  let opened: { head: RecordHead; pathOf: (name: string) => string } | undefined
  let isWhole = false
  try {
    for await (const text of createInterface({ input, crlfDelay: Infinity })) {
      const line = withoutBom(text)
      if (!line) continue
      const value = quietly((): unknown => JSON.parse(line))
      if (!isRecord(value) || isWhole) throw damaged
      if (!opened) {
        assertReadable(value, name)
        if (!v.is(headShape, value)) throw damaged
        opened = { head: value, pathOf: madeIn ? movingRoot(value, madeIn) : pathFinder(value, path, root) }
      } else if ('checksum' in value) {
        if (!(isWhole = value.checksum === checksum.copy().digest('hex'))) throw damaged
      } else {
        const file = typeof value.path === 'string' && opened.pathOf(value.path)
        if (!file || !isStoredFile(value, opened.head.tests)) throw damaged
        files.set(file, fromStoredFile(value, file))
      }
      checksum.update(line)
    }
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`${name} cannot be read: ${messageOf(error)}`)
  } finally {
    input.destroy()
  }
  if (!opened || !isWhole) throw damaged

  const { tests, ...head } = withPaths(opened.head, opened.pathOf)
  const catalog = tests && TestCatalog.of(tests.map(test => ({ ...test, file: relativePath(root, test.file) })))
  const partOf = (isOrigin: boolean): object =>
    Object.fromEntries(Object.entries(head).filter(([key]) => key in originShape === isOrigin))
  return {
    path,
    name,
    run: { ...(partOf(false) as typeof head), files, catalog },
    origin: partOf(true) as RecordOrigin,
  }
}

const movingRoot =
  ({ root }: RecordHead, folder: string) =>
  (name: string): string =>
    slash(resolve(folder, relative(resolve(folder, root), resolve(folder, name))))

function assertReadable({ format, version }: Record<string, unknown>, name: string): void {
  if (format !== RECORD_FORMAT || typeof version !== 'number')
    throw new UserError(`${name} is not the record of a run. ${RECORD_AGAIN}`)
  if (version > RECORD_VERSION)
    throw new UserError(`${name} has format version ${version}. Update vitest-istanbul to read it.`)
}

/**
 * Paths are from the repository's root. Either the run or its reader may be without a repository, as in a container,
 * so that folder is known by the test files in it.
 */
function pathFinder({ testFiles }: RecordHead, record: string, root: string): (name: string) => string {
  const realRoot = realPath(root)
  const folders = [repositoryRootOf(root), realRoot, ...foldersAbove(realRoot), ...foldersAbove(realPath(record))]
  const top = folders.find(folder => testFiles.some(({ file }) => existsSync(resolve(folder, file)))) ?? folders[0]!
  return name => slash(resolve(root, relativePath(realRoot, resolve(top, name))))
}
