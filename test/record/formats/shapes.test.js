// Each stored sample is spoilt in many ways. Its reader has to refuse it by name, or else give data that can be used.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, expect, test } from 'vitest'
import { entryOf } from '../../../src/judge/baseline/packing.ts'
import { BaselineStore } from '../../../src/judge/baseline/store.ts'
import { readTestsData } from '../../../src/measure/per-test/read-tests-file.ts'
import { readBlob, toBlobData } from '../../../src/measure/shards/blob-notes.ts'
import { markdownSummary } from '../../../src/output/reports/markdown.ts'
import { readChecks } from '../../../src/output/reports/read-checks.ts'
import { readLostFile } from '../../../src/output/reports/read-lost-file.ts'
import { lossesText, totalsText } from '../../../src/output/wording/losses-text.ts'
import { UserError } from '../../../src/platform/support/errors.ts'
import { fromEntry } from '../../../src/record/formats/file-entry.ts'
import { joinResults } from '../../../src/record/formats/join.ts'
import { figuresOf } from '../../../src/record/model/figures.ts'
import { describeTest } from '../../../src/record/model/test-catalog.ts'
import { repository } from '../../support/hosts.js'
import { runOf } from '../../support/runs.js'

const folder = mkdtempSync(join(tmpdir(), 'shapes-'))
afterAll(() => rmSync(folder, { recursive: true }))

const sample = name => JSON.parse(readFileSync(join(repository, 'fixtures/stored/version-1', name), 'utf8'))
const save = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name))

/** Yields copies of a value, each with one part replaced by something of another shape. */
function* spoilt(value) {
  yield* [null, [], {}, 'text', 99, undefined]
  if (typeof value !== 'object' || !value) return
  for (const key of Object.keys(value).slice(0, Array.isArray(value) ? 5 : undefined))
    for (const other of spoilt(value[key]))
      yield Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: other })
}

function useEntries(data) {
  for (const entry of Object.values(data.files)) {
    const result = fromEntry(data, entry, 'a.js')
    figuresOf(result.data)
    for (const index of Object.values(result.tests).flat()) describeTest(data.tests[index])
  }
}

const baseline = sample('baseline.json')
const lost = sample('lost.json')
const READERS = {
  'tests.json': [sample('tests.json'), text => useEntries(readTestsData(save('tests.json', text)).data)],
  'baseline': [
    baseline,
    text => {
      save(`${baseline.commit}-a-b.json.gz`, gzipSync(text))
      const read = new BaselineStore(folder, 'a', 'b').read(baseline.commit)
      useEntries({ ...read, files: Object.values(read.files).map(entryOf) })
    },
  ],
  'lost.json': [
    lost,
    text => {
      save('lost.json', text)
      const found = readLostFile(folder, () =>
        Object.fromEntries(Object.entries(lost.totals).map(([kind, { now }]) => [kind, now])),
      )
      return found && totalsText(found.compared) + lossesText(found.compared, folder, 9)
    },
  ],
  'checks.json': [
    sample('checks.json'),
    text => (save('checks.json', text), markdownSummary({ root: folder, verdict: readChecks(folder) })),
  ],
  'blob': [
    toBlobData(runOf({ 'a.js': { s: [1], f: [1], b: [0, 1] } })),
    text =>
      joinResults([0, 1].map(() => readBlob(JSON.parse(text), 'one.json'))).files.forEach(({ data }) =>
        figuresOf(data),
      ),
  ],
}

test.for(Object.keys(READERS))('%s of the wrong shape never gives a stack trace', name => {
  const [whole, read] = READERS[name]
  read(JSON.stringify(whole))
  let refused = 0
  for (const content of spoilt(whole)) {
    const text = JSON.stringify(content) ?? 'null'
    try {
      read(text)
    } catch (error) {
      expect(error, `${error.stack}\n${text}`).toBeInstanceOf(UserError)
      expect(error.message).toContain(name)
      refused++
    }
  }
  expect(refused).toBeGreaterThan(50)
})
