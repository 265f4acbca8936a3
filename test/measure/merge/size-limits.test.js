import { truncateSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect } from 'vitest'
import { assertFitsInBlob } from '../../../src/measure/shards/blob-files.ts'
import { readRecords } from '../../../src/measure/incremental/records.ts'
import { tested } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'

/** The file is sparse, and takes no room. */
function withHugeFile(project, file) {
  project.write({ [file]: '{' })
  truncateSync(project.path(file), 560_000_000)
  return project
}

const refusal = (name, remedy) => ({
  exit: 1,
  output: expect.stringMatching(new RegExp(`${name} has 560 MB, and the limit is 500 MB\\. ${remedy}`)),
})

describe.concurrent('a file that is too large is refused with a remedy', () => {
  test('as an input of a merge', async ({ create }) => {
    const project = withHugeFile(
      create({ files: tested, coverage: { istanbul: { mergeWith: ['e2e'] } } }),
      'e2e/a.json',
    )
    expect(await project.cli(['merge', 'e2e', '--out', 'merged'])).toMatchObject(refusal('a.json', 'Have its tool'))
    expect(await project.run()).toMatchObject(refusal('a.json', 'Have its tool'))
    expect(project.coverage()['src/a.js'].statements).toEqual([1, 1])
  })

  test('as the record of tests', async ({ create }) => {
    const project = withHugeFile(create({ files: tested }), 'coverage/tests.json')
    expect(await project.cli(['who', 'src/a.js'])).toMatchObject(refusal('tests.json', 'Record a part'))
  })

  test.for(hosts)('as a blob, on %s', async (host, { create }) => {
    const project = withHugeFile(create({ host, files: tested }), 'blobs/1.json')
    expect(await project.run(['--merge-reports=blobs'])).toMatchObject(refusal('blobs/1.json', 'Give each package'))
  })

  test('as the coverage that a shard would put into its blob', () => {
    const tenMegabytes = { path: 'x'.repeat(10_000_000) }
    expect(() => assertFitsInBlob(Array(24).fill(tenMegabytes))).not.toThrow()
    expect(() => assertFitsInBlob(Array(26).fill(tenMegabytes))).toThrow(/over 250 MB\. Give each package/)
  })

  test('as incremental records, packed or unpacked', ({ create }) => {
    const project = withHugeFile(create({}), 'packed.gz')
    project.write({ 'unpacked.gz': Buffer.concat(Array(56).fill(gzipSync(Buffer.alloc(10_000_000)))) })
    for (const file of ['packed.gz', 'unpacked.gz'])
      expect(readRecords(project.path(file))).toMatch(/over 500 MB: turn/)
  })
})
