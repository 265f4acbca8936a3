// A sample of each format version, for the project in fixtures/three-files.
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect } from 'vitest'
import { BASELINES, withBaseline } from '../support/baseline.js'
import { signCalled, test } from '../support/harness.js'
import { repository } from '../support/hosts.js'
import { startRepository } from '../support/repository.js'

const stored = name => readFileSync(join(repository, 'fixtures/stored', name), 'utf8')
const added = { 'src/new.ts': 'export const a = 1\n' }
const who = async (project, place) => (await project.cli(['who', place])).stdout

test.for([1, 2, 3])('blobs with notes of version %i merge whole', async (version, { create }) => {
  const project = create({ fixture: 'three-files', files: added, coverage: { thresholds: { lines: 1 } } })
  const vitest = JSON.parse(readFileSync(join(project.install, 'node_modules/vitest/package.json'), 'utf8')).version
  for (const name of ['blob-1.json', 'blob-2.json']) {
    project.write({
      [`blobs/${name}`]: stored(`version-${version}/${name}`).replace('"5.1.2"', `"${vitest}"`),
    })
  }
  const { exit, output } = await project.run(['--merge-reports=blobs'])
  expect([exit, output]).toEqual([
    1,
    expect.stringContaining('the total is unknown, because src/draft.ts did not compile'),
  ])
  expect(project.coverage()).toEqual({
    'src/a.ts': signCalled(1, 2),
    'src/new.ts': expect.objectContaining({ lines: { 1: 0 } }),
  })
  expect(await who(project, 'src/a.ts:5')).toBe('t1.test.ts > sign of 2\nt3.test.ts > sign of 3\n')
})

test('who reads tests.json of version 1', async ({ create }) => {
  const project = create({
    fixture: 'three-files',
    files: { ...added, 'coverage/tests.json': stored('version-1/tests.json') },
  })
  expect(await who(project, 'src/a.ts:3')).toBe('t2.test.ts > sign of -2\n')
  expect(await who(project, 'src/a.ts:4')).toMatch(/t1.*\nt2.*\nt3/)
  expect(await who(project, 'src/new.ts:1')).toContain('No test ran this')
})

test('patch.json still has all that version 1 had', async ({ create }) => {
  const project = create({
    fixture: 'three-files',
    coverage: { istanbul: { patch: { base: 'main', thresholds: { lines: 50 } } } },
  })
  startRepository(project.root)
  project.write(added)
  await project.run()
  expect(project.json('coverage/patch.json')).toMatchObject({
    ...JSON.parse(stored('version-1/patch.json')),
    mergeBase: expect.any(String),
  })
})

test.for([1, 2])('a baseline of version %i is compared with, tests included', async (version, { create }) => {
  const project = await withBaseline(create({ fixture: 'three-files', coverage: { istanbul: { baseline: true } } }))
  const sample = stored(`version-${version}/baseline.json`).replace(
    /(?<="commit": ?")\w+/,
    project.git('rev-parse', 'HEAD'),
  )
  project.write({ [`${BASELINES}/${readdirSync(project.path(BASELINES))[0]}`]: gzipSync(sample) })
  project.remove('t2.test.ts')
  await project.run()
  expect(project.json('coverage/lost.json')).toMatchObject({
    ...JSON.parse(stored('version-1/lost.json')),
    commit: expect.any(String),
    mergeBase: expect.any(String),
  })
})

test("an app's data of version 1 merges whole, tests included", async ({ create }) => {
  const istanbul = { perTest: true, mergeWith: 'coverage-app', mapPath: '/ci=.' }
  const files = { 'coverage-app/pages.json': stored('version-1/app.json') }
  const project = create({ fixture: 'three-files', files, coverage: { istanbul } })
  expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(2, 2) })
  expect(await who(project, 'src/a.ts:3')).toBe('[chromium] a.e2e.js > negative\nt2.test.ts > sign of -2\n')
})

test('a record of version 1 is judged whole, and checks.json still has all that version 1 had', async ({ create }) => {
  const files = { ...added, 'src/draft.ts': '(', 'kept/record.jsonl': stored('version-1/record.jsonl') }
  const project = create({ fixture: 'three-files', files, coverage: { thresholds: { lines: 90 } } })
  expect((await project.cli(['check', 'kept'])).exit).toBe(1)
  expect(project.json('coverage/checks.json')).toMatchObject(JSON.parse(stored('version-1/checks.json')))
  expect(project.coverage()['src/a.ts']).toEqual(signCalled(1, 2))
  expect(await who(project, 'src/a.ts:3')).toBe('t2.test.ts > sign of -2\n')
})

test("a list of packages' records of version 1 is carried from", async ({ create }) => {
  const files = { 'packages/a/src/new.ts': added['src/new.ts'], 'packages/a/src/draft.ts': '(' }
  const project = create({ files, coverage: { include: ['packages/*/src/**'], istanbul: { baseline: true } } })
  cpSync(join(repository, 'fixtures/three-files'), project.path('packages/a'), { recursive: true })
  const commit = startRepository(project.root).git('rev-parse', 'HEAD')
  const list = stored('version-1/packages.json')
  project.write({
    [`${BASELINES}/packages/${commit}-c48dfd57.json`]: list,
    [`${BASELINES}/packages/${JSON.parse(list).records[0].file}`]: gzipSync(stored('version-1/record.jsonl')),
  })
  expect((await project.cli(['check', 'packages/*/coverage'])).output).toMatch('| packages/a | carried |')
  expect(project.coverage()['packages/a/src/a.ts']).toEqual(signCalled(1, 2))
})
