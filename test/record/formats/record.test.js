import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { TestCatalog } from '../../../src/record/model/test-catalog.ts'
import { readRecord } from '../../../src/record/formats/read-record.ts'
import { writeRecord } from '../../../src/record/formats/write-record.ts'
import { seededBelow } from '../../support/seeded.js'
import { dataOf, runOf } from '../../support/runs.js'

const root = realpathSync(mkdtempSync(join(tmpdir(), 'record-')))
const path = join(root, 'record.jsonl')
afterAll(() => rmSync(root, { recursive: true }))

function fullRun() {
  const tests = [
    { file: 'a.test.js', name: 'line\u2028break\n"é"' },
    { file: 'b.test.js', name: null, project: 'unit' },
  ]
  const facts = {
    id: 'one',
    catalog: TestCatalog.of(tests),
    gaps: [
      { kind: 'does-not-compile', file: `${root}/src/draft.js` },
      { kind: 'merged-data', error: 'It is stale.' },
    ],
    testsEnd: { hasPassed: false, failedFiles: [`${root}/b.test.js`], unhandledErrors: 2 },
    testFiles: [{ project: '', file: `${root}/a.test.js`, hasRun: false }],
    testStates: [{ project: '', file: `${root}/a.test.js`, tests: [['t', true]] }],
    shard: { index: 1, count: 2 },
  }
  const run = runOf({ 'src/a b.js': { s: [3, 0, 1], f: [1], b: [0, 2] }, 'src/index.js': {} }, facts, root)
  const [counted, barrel] = run.files.values()
  counted.data.branchMap[0].locations[1] = { start: {}, end: {} }
  const none = { statements: [], functions: [], branches: [] }
  const unreported = {
    before: { ...none, statements: [-1] },
    replaced: none,
    data: dataOf(counted.data.path, { s: [4] }),
    tests: { 0: [1] },
  }
  Object.assign(counted, { hash: 'abc', tests: { '0': [0, 1], 'f0': [0], 'b0.1': [1] }, unreported })
  Object.assign(barrel, { hash: 'def', tests: {}, rowless: 'no-items', untested: true })
  return run
}

test('a run is read back as it was written', async () => {
  writeRecord(path, fullRun())
  expect(readFileSync(path, 'utf8')).not.toContain(root)
  expect((await readRecord(path, root)).run).toMatchObject(fullRun())
})

test('a record with any byte changed or cut off is refused by name', async () => {
  writeRecord(path, fullRun())
  const whole = readFileSync(path, 'utf8').trimEnd()
  const below = seededBelow(1)
  for (let round = 0; round < 300; round++) {
    const at = below(whole.length)
    const rest = round % 2 ? (whole[at] === '1' ? '2' : '1') + whole.slice(at + 1) : ''
    writeFileSync(path, whole.slice(0, at) + rest)
    await expect(readRecord(path, root)).rejects.toThrow(
      /record.jsonl (is truncated|is not the record|has format version)/,
    )
  }
})
