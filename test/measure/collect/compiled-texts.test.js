// Hits count only for the text that was compiled.
import { utimesSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { cart, savingTest } from '../../support/cart.js'
import { gate, testing } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

const LINES = { thresholds: { lines: 1 } }
const refused = { exit: 1, output: expect.stringContaining('ERROR: The tests ran another text of src/cart.js') }
const withFs = { imports: [`import fs from 'node:fs'`] }
const onCart = body =>
  `{ name: 'own', enforce: 'pre', transform(code, id) { if (id.endsWith('cart.js')) { ${body} } } }`

describe.concurrent('a source', () => {
  test('that is saved between being read and being counted fails the gate', async ({ create }) => {
    const plugins = [onCart(`fs.writeFileSync(id, code.replace('return n + 1', 'throw n'))`)]
    const project = create({ files: cart, coverage: LINES, plugins, ...withFs })
    expect(await project.run(['refund'])).toMatchObject(refused)
  })

  test('that has its first text again, after tests ran another, fails the gate', async ({ create }) => {
    const swapping = testing(
      `import fs from 'node:fs'`,
      `const first = fs.readFileSync('src/cart.js', 'utf8')
      fs.writeFileSync('src/cart.js', first + 'add(1); refund(1)')
      await import('./src/cart.js')
      fs.writeFileSync('src/cart.js', first)`,
    )
    const project = create({ files: { 'src/cart.js': cart['src/cart.js'], 'a.test.js': swapping }, coverage: LINES })
    expect(await project.run()).toMatchObject(refused)
  })

  test('that is saved with the same text passes, although a plugin without a map changes it', async ({ create }) => {
    const plugins = [
      onCart(`fs.writeFileSync(id, code.replace(/\\r?\\n/g, '\\r\\n')); return code.replaceAll('n + 1', '1 + n')`),
    ]
    const esbuild = `{ name: 'mapped', transform: (code, id) =>
      id.endsWith('cart.js') ? transform(code, { sourcemap: true, sourcefile: id }) : null }`
    const imports = [...withFs.imports, `import { transform } from 'esbuild'`]
    const project = create({
      files: cart,
      coverage: { thresholds: { 100: true } },
      plugins: [...plugins, esbuild],
      imports,
    })
    expect((await project.measure())['src/cart.js'].functions).toEqual([2, 2])
  })

  test('in which Vitest writes an inline snapshot keeps its hits, on the lines that they move to', async ({
    create,
  }) => {
    const source = [
      'if (import.meta.vitest) {',
      `  import.meta.vitest.test('pair', ({ expect }) => expect(pair(1)).toMatchInlineSnapshot())`,
      '}',
      'export function pair(n) {',
      '  return [n, n]',
      '}',
    ].join('\n')
    const coverage = { thresholds: { 100: true } }
    const project = create({ files: { 'src/a.js': source }, coverage, test: { includeSource: ['src/a.js'] } })
    expect((await project.measure(['--update']))['src/a.js'].lines).toEqual({ 10: 1 })
    expect(project.read('src/a.js').split('\n')[9]).toBe('  return [n, n]')
  })

  test('that a shard saved fails the merge', async ({ create }) => {
    const project = create({ files: { ...cart, ...savingTest }, coverage: gate() })
    startRepository(project.root)
    await project.run(['--shard=1/1', '--reporter=blob'])
    expect(await project.run(['--merge-reports'])).toMatchObject(refused)
  })

  test('that is saved without any gate counts as untested, with a warning', async ({ create }) => {
    const project = create({ files: { ...cart, ...savingTest } })
    expect((await project.measure())['src/cart.js'].functions).toEqual([0, 2])
    expect(project.output).toMatch(/\[source-changed\].*src\/cart\.js/)
  })

  test('that was edited after the build which tests load fails the gate', async ({ create }) => {
    const files = { 'src/cart.js': cart['src/cart.js'], 'a.test.js': cart['add.test.js'].replace('src/', 'lib/') }
    const project = create({ files, coverage: { ...LINES, include: ['lib/*.js'] } })
    await project.tool('esbuild src/cart.js --sourcemap --outdir=lib')
    await project.measure()
    project.write({ 'src/cart.js': cart['src/cart.js'].replace('return n + 1', 'throw n + 10') })
    utimesSync(project.path('lib/cart.js'), 1, 1)
    expect(await project.run()).toMatchObject(refused)
  })
})
