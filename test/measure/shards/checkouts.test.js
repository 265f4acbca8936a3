// Blobs whose shards had the code somewhere else.
import { cpSync, rmSync } from 'node:fs'
import { expect } from 'vitest'
import { hosts, sign, signCalled, signProject, spec, test } from '../../support/harness.js'

const files = { 'src/unused.ts': 'export const a = 1\n' }
const whole = { 'src/a.ts': signCalled(1, 2), 'src/unused.ts': expect.objectContaining({ lines: { 1: 0 } }) }

async function blobOf(project, args = []) {
  await project.run([...args, '--reporter=blob', '--outputFile=blob.json'])
  return project.read('blob.json')
}

test.for(hosts)('checkouts at different paths give one row a file, on %s', async (host, { create }) => {
  const [here, beside, gone] = ['project', 'a/b/c', 'é 1'].map(name =>
    create({ host, name, fixture: 'three-files', files, coverage: { istanbul: { perTest: true } } }),
  )
  const blobs = await Promise.all([here, beside, gone].map((project, i) => blobOf(project, [`--shard=${i + 1}/3`])))
  const onWindows = blobs[2].replaceAll(gone.root, 'D:/a/Repo').replace('D:/a/Repo/src/a.ts', 'd:/a/repo/src/a.ts')
  here.write({ 'blobs/1.json': blobs[0], 'blobs/2.json': blobs[1], 'blobs/3.json': onWindows })
  expect(await here.measure(['--merge-reports=blobs'])).toEqual(whole)
  expect(here.output).not.toContain('warning')
  expect((await here.cli(['who', 'src/a.ts:2'])).stdout).toMatch(/t1.*\nt2.*\nt3/)
})

test('who has no answer when a shard without perTest ran the file too', async ({ create }) => {
  const project = create({ fixture: 'three-files', coverage: { istanbul: { perTest: true } } })
  const blobs = {
    'blobs/1.json': await blobOf(project, ['--shard=1/2']),
    'blobs/2.json': await blobOf(project, ['--shard=2/2', '--coverage.istanbul.perTest=false']),
  }
  project.write(blobs)
  expect(await project.measure(['--merge-reports=blobs'])).toEqual({ 'src/a.ts': signCalled(1, 2) })
  expect(await project.cli(['who', 'src/a.ts:2'])).toMatchObject({
    exit: 1,
    output: expect.stringContaining('perTest'),
  })
})

test("upstream's blobs move too, with files outside the root", async ({ create }) => {
  const options = {
    files: { '../lib/a.ts': sign, 'a.test.ts': spec('sign', 'sign(2)', '../lib/a') },
    coverage: { include: ['**/lib/**'], allowExternal: true },
  }
  const [here, there] = [create(options), create({ ...options, way: 'upstream' })]
  here.write({ 'blobs/1.json': await blobOf(there) })
  expect(await here.measure(['--merge-reports=blobs'])).toEqual({ '../lib/a.ts': signCalled(0, 1) })
})

test('the packages of a monorepo keep their own rows', async ({ create }) => {
  const inner = create({ name: 'packages/one', files: signProject })
  const blob = await blobOf(inner)
  const top = create({ files: { 'src/a.ts': `${sign}// Another file\n`, 'blobs/1.json': blob } })
  expect(Object.keys(await top.measure(['--merge-reports=blobs']))[0]).toContain('packages/one/src/a.ts')

  cpSync(inner.path('src'), top.path('packages/one/src'), { recursive: true })
  cpSync(inner.path('package.json'), top.path('packages/one/package.json'))
  rmSync(inner.root, { recursive: true })
  expect(await top.measure(['--merge-reports=blobs'])).toEqual({ 'packages/one/src/a.ts': signCalled(0, 1) })
})

test('a blob of other code is named', async ({ create }) => {
  const project = create({ files: signProject })
  project.write({ 'blobs/1.json': (await blobOf(project)).replaceAll(`${project.root}/src/a.ts`, '/ci/lib/other.ts') })
  await project.measure(['--merge-reports=blobs'])
  expect(project.output).toMatch(/blob-from-elsewhere.*\/ci\/lib\/other\.ts/)
})

test('no threshold passes on the rows of two checkouts that are not here', async ({ create }) => {
  const shard = create({ files: signProject })
  const blob = await blobOf(shard)
  const blobs = ['one', 'two'].map(name => [`blobs/${name}.json`, blob.replaceAll(shard.root, `/ci/${name}`)])
  const project = create({ files: Object.fromEntries(blobs), coverage: { thresholds: { lines: 1 } } })
  expect((await project.run(['--merge-reports=blobs'])).output).toContain('Thresholds: not judged')
})

test('a blob does not cover a file of the same name and text in another folder or package', async ({ create }) => {
  const named = name => ({ ...signProject, 'package.json': JSON.stringify({ name, type: 'module' }) })
  const shard = create({ name: 'app', files: named('one') })
  const blob = await blobOf(shard)
  const merge = ['--merge-reports=blobs', '--passWithNoTests']

  const same = create({ files: { ...named('one'), 'app/src/a.ts': sign, 'blobs/1.json': blob } })
  expect(await same.measure(merge)).toEqual({ 'src/a.ts': signCalled(0, 1) })
  const other = create({ files: { ...named('two'), 'blobs/1.json': blob } })
  expect(await other.measure(merge)).not.toHaveProperty(['src/a.ts'])
})

test.for(hosts)("a blob's hits do not cover another text of its file, on %s", async (host, { create }) => {
  const project = create({ host, files: signProject })
  await project.run(['--reporter=blob', '--outputFile=blobs/1.json'])
  const merged = async () => (await project.measure(['--merge-reports=blobs']))['src/a.ts']
  project.write({ 'src/a.ts': `\uFEFF${sign.replaceAll('\n', '\r\n')}` })
  expect(await merged()).toEqual(signCalled(0, 1))
  project.write({ 'src/a.ts': sign.replace('return 1', 'throw 99') })
  expect(await merged()).toEqual(signCalled(0, 0))
  expect(project.output).toContain('[stale-blob] A shard ran another version of src/a.ts')
})

test('a truncated blob, and one with damaged notes, is named', async ({ create }) => {
  const project = create({ files: signProject })
  const blob = await blobOf(project)
  for (const damaged of [
    blob.slice(0, blob.lastIndexOf(']', blob.length / 2) + 1),
    blob.replace('\\"sets\\":[[]]', '\\"sets\\":[]'),
  ]) {
    project.write({ 'blobs/1.json': blob, 'blobs/2.json': damaged })
    const { exit, output } = await project.run(['--merge-reports=blobs'])
    expect([exit, output]).toEqual([1, expect.stringMatching(/The blob blobs.2.json is truncated or damaged/)])
    expect(output).not.toMatch(/^ +at /m)
  }
})
