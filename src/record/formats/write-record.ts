import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import { openBuffered } from '../../platform/support/buffered-file'
import { realPath, relativePath } from '../../platform/support/files'
import type { Run } from '../model/run'
import { toStoredFile } from './file-entry'
import { RECORD_FORMAT, RECORD_VERSION, repositoryRootOf, withPaths, type RecordOrigin } from './format'
import { sortTests } from './test-sets'

const NO_ORIGIN: RecordOrigin = { testSources: [], passedOver: [], remapped: [] }

/** Without an origin, the record serves only `show`. */
export function writeRecord(path: string, { files, catalog, ...facts }: Run, origin = NO_ORIGIN): void {
  const { root } = facts
  const [top, realRoot] = [repositoryRootOf(root), realPath(root)]
  const nameOf = (file: string): string => relativePath(top, resolve(realRoot, relativePath(root, resolve(root, file))))
  const sorted = catalog && sortTests(catalog)
  const checksum = createHash('sha1')
  const output = openBuffered(path)
  function add(value: object): void {
    // Some readers of lines take these two characters for line ends.
    const line = JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')
    checksum.update(line)
    output.write(`${line}\n`)
  }
  try {
    const head = withPaths({ ...facts, ...origin, tests: sorted?.tests }, nameOf)
    add({ format: RECORD_FORMAT, version: RECORD_VERSION, ...head })
    for (const result of files.values()) add({ path: nameOf(result.data.path), ...toStoredFile(result, sorted) })
    output.write(`${JSON.stringify({ checksum: checksum.digest('hex') })}\n`)
  } finally {
    output.close()
  }
}
