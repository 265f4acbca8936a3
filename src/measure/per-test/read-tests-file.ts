import { dirname, relative, resolve } from 'node:path'
import * as v from 'valibot'
import { UserError } from '../../platform/support/errors'
import { realPath } from '../../platform/support/files'
import { isRecord } from '../../platform/support/json'
import { readJson } from '../../platform/support/read-json'
import { assertReadableSize } from '../../platform/support/size-limit'
import { entriesShape, indexesFit, optionalText, rulesShape, setsShape, testsShape } from '../../record/formats/shapes'
import type { TestsFile } from './tests-file'

const RECORD_AGAIN = 'Run the tests with coverage.istanbul.perTest again.'

const shape = v.object({
  version: v.literal(1),
  root: v.string(),
  partial: optionalText,
  ...rulesShape,
  tests: testsShape,
  sets: setsShape,
  files: entriesShape,
})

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
  const file = data as TestsFile
  if (!v.is(shape, data) || !indexesFit(Object.values(file.files), file.sets, file.tests))
    throw new UserError(`${name} is damaged, or is not a record of tests. ${RECORD_AGAIN}`)
  return file
}
