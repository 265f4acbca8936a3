import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { describe, expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { expectRun, math } from '../../support/incremental-checks.js'
import { recorded } from '../../support/incremental.js'
import { startRepository } from '../../support/repository.js'

const READERS = {
  'asks.test.js': testing('', `expect('MODE_OF_SHOP' in process.env).toBeTypeOf('boolean')`),
  'imports.test.js': testing(`import { env } from 'node:process'`, 'void env.MODE_OF_SHOP'),
  'lists.test.js': testing('', 'Object.keys(process.env)'),
  'meta.test.js': testing('', 'void import.meta.env.MODE_OF_SHOP'),
  'reads.test.js': testing('', `expect(process.env.MODE_OF_SHOP).not.toBe('broken')`),
  'skips.test.js': `${testing('')}test.skipIf(!process.env.MODE_OF_SHOP)('more', () => {})`,
}

describe.concurrent.each(hosts)('%s', host => {
  test('a variable runs the test files that read it, and no others', async ({ create }) => {
    const project = create(math({ host, files: READERS }))
    const withEnv = (env, files, words) => expectRun(project, files, words, [], { env })
    await recorded(project)
    await withEnv({ BUILD_NUMBER: '1' }, ['lists.test.js'], 'it lists the environment variables')
    await withEnv({ BUILD_NUMBER: '2' }, [])
    const { exit } = await withEnv(
      { BUILD_NUMBER: '3', MODE_OF_SHOP: 'broken' },
      Object.keys(READERS),
      'variable MODE_OF_SHOP',
    )
    expect(exit).toBe(1)
  })
})

test('a variable that Node reads for a test counts too', async ({ create }) => {
  const files = { 'temp.test.js': testing(`import { tmpdir } from 'node:os'`, 'tmpdir()') }
  const project = await recorded(create(math({ files })))
  await expectRun(project, ['temp.test.js'], 'the variable TEMP', [], { env: { TEMP: project.parent } })
})

test('records hold no value, and nothing of a secret', async ({ create }) => {
  const files = {
    'db.test.js': testing('', 'void process.env.DB_PASSWORD'),
    'region.test.js': testing(
      '',
      `process.env.OWN = 1; expect([process.env.OWN, process.env.REGION]).toEqual(['1', 'north-7'])`,
    ),
    'clones.test.js': testing('', `expect(structuredClone(process.env).REGION).toBe('north-7')`),
  }
  const env = { DB_PASSWORD: 'hunter2', REGION: 'north-7' }
  const project = create(math({ files, test: { env: { API_TOKEN: 'letmein' } } }))
  startRepository(project.root)
  await project.measure([], { env })
  await expectRun(project, ['clones.test.js', 'db.test.js'], 'it reads DB_PASSWORD, which may be a secret', [], { env })

  const text = gunzipSync(
    readFileSync(project.path('node_modules/.cache/vitest-istanbul-incremental/records.json.gz')),
  ).toString()
  expect(Object.keys(JSON.parse(text).variables).filter(name => name in env)).toEqual(['REGION'])
  for (const value of ['hunter2', 'north-7', 'letmein']) {
    expect(text).not.toContain(value)
    expect(text).not.toContain(createHash('sha1').update(value).digest('hex').slice(0, 12))
  }
})
