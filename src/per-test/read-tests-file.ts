import { dirname, relative, resolve } from 'node:path'
import { UserError } from '../support/errors'
import { realPath } from '../support/files'
import { isRecord, readJson } from '../support/json'
import { assertReadableSize } from '../support/size-limit'
import type { TestsFile } from './tests-file'

const RECORD_AGAIN = 'Run the tests with coverage.istanbul.perTest again.'

export interface TestsData {
  /** The Vitest root, which the paths in the data are from. */
  root: string
  data: TestsFile
}

export function readTestsData(path: string): TestsData {
  const data = readTestsFile(path)
  return { data, root: realPath(resolve(dirname(path), data.root)) }
}

function readTestsFile(path: string): TestsFile {
  const name = relative('', path)
  assertReadableSize(path, name, 'Record a part of the project at a time, with a narrower coverage.include.')
  const data = readJson(path, name, 'a record of tests', RECORD_AGAIN)
  if (isRecord(data) && typeof data.version === 'number' && data.version > 1)
    throw new UserError(`${name} has format version ${data.version}. Update vitest-istanbul to read it.`)
  const isWhole =
    isRecord(data) &&
    data.version === 1 &&
    typeof data.root === 'string' &&
    Array.isArray(data.tests) &&
    Array.isArray(data.sets) &&
    isRecord(data.files)
  if (!isWhole) throw new UserError(`${name} is not a record of tests. ${RECORD_AGAIN}`)
  return data as unknown as TestsFile
}
