import { symlinkSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { code, hosts, sign, signCalled, signProject, spec, test } from '../support/harness.js'

/** A plugin that moves every column in the source map of `src/a.ts`, and prepends code of its own. */
const shifting = code(`{ name: 'shifting', enforce: 'pre', transform(source, id) {
  if (!id.includes('src/a.ts')) return
  const output = new MagicString(source).prepend('globalThis.shifted ??= true\\n')
  return { code: output.toString(), map: output.generateMap() }
} }`)

const mountOne = `(await import('vue')).createApp(One).mount(document.createElement('p'))`

describe.each(hosts)('%s', host => {
  test('one file under several projects, environments and query strings is one row', async ({ create }) => {
    const projects = [
      { test: { name: 'node', include: ['t1.test.ts', 'query.test.ts'] } },
      { test: { name: 'dom', include: ['t2.test.ts'], environment: 'happy-dom' } },
      { plugins: [shifting], test: { name: 'shifted', include: ['t3.test.ts'] } },
    ]
    const files = { 'query.test.ts': spec('sign', 'sign(1)', './src/a.ts?variant=1') }
    const project = create({
      host,
      fixture: 'three-files',
      files,
      imports: [`import MagicString from 'magic-string'`],
      test: { projects },
    })
    expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(1, 3) })
    expect(await project.measure(['--project', 'node', '--project', 'shifted'])).toEqual({
      'src/a.ts': signCalled(0, 3),
    })
  })

  test('code that one project strips is not covered by the hits around it', async ({ create }) => {
    const source =
      'export function run(debug: boolean) {\n  if (!debug) {\n    if (debug) console.log(1)\n    return 1\n  }\n}\n'
    const strip = code(
      `{ name: 'strip', enforce: 'pre',
        transform: source => ({ code: source.replace('if (debug) console.log(1)', ''), map: null }) }`,
    )
    const projects = [
      { plugins: [strip], test: { name: 'stripped', include: ['a.test.ts'] } },
      { test: { name: 'whole', include: ['b.test.ts'] } },
    ]
    const project = create({
      host,
      files: { 'src/a.ts': source, 'a.test.ts': spec('run', 'run(false)'), 'b.test.ts': spec('run', 'run(true)') },
      test: { projects },
    })
    expect((await project.measure())['src/a.ts']).toEqual({
      statements: [2, 4],
      functions: [1, 1],
      branches: [2, 4],
      lines: { 2: 2, 3: 0, 4: 1 },
    })
  })

  test('merged shards equal a whole run, thresholds and recorded tests included', async ({ create }) => {
    const project = create({
      host,
      fixture: 'three-files',
      imports: [`import vue from '@vitejs/plugin-vue'`],
      plugins: ['vue()'],
      coverage: { thresholds: { lines: 95 }, istanbul: { perTest: true } },
      files: {
        'src/untested.ts': sign,
        // Untested, it is compiled for the server; its test compiles it for the DOM.
        'src/One.vue':
          '<script setup>\nconst props = defineProps(["on"])\n</script>\n<template>\n' +
          '  <b v-if="on" @click="on.n++">on</b>\n  <i v-else>off</i>\n</template>\n',
        'one.test.ts': `// @vitest-${'environment'} happy-dom\n${spec('default as One', mountOne, './src/One.vue')}`,
      },
    })
    const verdict = ({ exit, output }) => [
      exit,
      output.match(/ERROR.*/g),
      project.json('coverage/coverage-final.json'),
      project.json('coverage/tests.json'),
    ]
    const whole = verdict(await project.run())
    expect(whole.slice(0, 2)).toEqual([1, [expect.stringContaining('does not meet global threshold (95%)')]])

    for (const shard of ['1/2', '2/2']) await project.run(['--shard', shard, '--reporter=blob'])
    expect(project.read('coverage/coverage-final.json')).not.toContain('vitestIstanbul')
    expect(verdict(await project.vitest(['run', '--merge-reports', '--coverage']))).toEqual(whole)
  })
})

test.for(hosts)('a root behind a symlink has its rows, and its thresholds by glob, on %s', async (host, { create }) => {
  const thresholds = { 'src/*.ts': { lines: 100 } }
  const files = { ...signProject, 'src/b.ts': 'export const b = 1\n' }
  const project = create({ host, files, coverage: { thresholds, istanbul: { perTest: true } } })
  symlinkSync(project.root, project.path('../link'))
  const { exit, output } = await project.run([`--root=${project.path('../link')}`])
  expect([exit, output]).toEqual([1, expect.stringContaining('lines (50%) does not meet')])
  expect(Object.keys(project.coverage())).toHaveLength(2)
  expect((await project.cli(['who', 'src/a.ts:5'])).stdout).toContain('a.test.ts > t')
})

test.for(hosts)('an id with a version query is counted once, on %s', async (host, { create }) => {
  const plugin = `{ name: 'versions', enforce: 'pre', async resolveId(id, importer) {
    const found = await this.resolve(id, importer)
    return found?.id.endsWith('.ts') && found.id.includes('/src/') ? found.id + '?v=1' : found
  } }`
  const files = { ...signProject, 'src/b.ts': sign }
  const project = create({ host, files, plugins: [plugin], coverage: { istanbul: { sourceOnly: true } } })
  expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(0, 1), 'src/b.ts': signCalled(0, 0) })
})
