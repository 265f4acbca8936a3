// Only the parts of a file that an edit touches are compared.
import { expect } from 'vitest'
import { compared, placesOf, withBaseline } from '../../support/baseline.js'
import { spec, test } from '../../support/harness.js'

const istanbul = { baseline: { maxLost: 0 }, patch: { ignoreFormatting: true } }
const listOf = (length, line) => Array.from({ length }, (_, n) => line(n)).join('')

test('one edited line of a table of 5 MB fits a heap of 2 GB', async ({ create }) => {
  const rows = listOf(85_000, n => `{ id: ${n}, name: 'item number ${n}', tags: ['a', 'b'] },\n`)
  const table = `export const table = [\n${rows}]\n`
  const files = { 'src/table.js': table, 'a.test.js': spec('table', '', './src/table.js') }
  const project = await withBaseline(create({ files, coverage: { istanbul } }))
  project.write({ 'src/table.js': table.replace("number 500'", "no. 500'").replace('id: 600,', 'id:  600,') })
  const run = await compared(project, [], { env: { NODE_OPTIONS: '--max-old-space-size=2048' } })
  expect(run).toMatchObject({ exit: 0, lost: [], tooLarge: [] })
  expect(project.json('coverage/patch.json')).toMatchObject({ lines: { total: 1 }, leftOut: { formatting: 1 } })
})

test.for([
  ['edits that span over 1 MB are', `'${'x'.repeat(1_100_000)}'`],
  ['a file of over 6 MB is', `1\n${listOf(61, () => `// ${'x'.repeat(100_000)}\n`)}`],
])('%s refused by name', async ([, rest], { create }) => {
  const text = gap => `export const text =${gap}${rest}\n`
  const files = { 'src/text.js': text(' '), 'a.test.js': spec('text', '', './src/text.js') }
  const project = await withBaseline(create({ files, coverage: { istanbul } }))
  project.write({ 'src/text.js': text('  ') })
  const { exit, output } = await compared(project)
  expect([exit, output]).toEqual([0, expect.stringContaining('? Lost coverage: not judged')])
  expect(output).toContain('src/text.js could not be compared, as it has over 6 MB, or its edits span over 1 MB')
  expect(output).toMatch(/Formatting counts as a change, as .* over 1 MB: src\/text\.js/)
})

test('code in the untouched parts is followed to its new lines', async ({ create }) => {
  const source = listOf(30, n => `export function f${n}(a) {\n  if (a) return ${n}\n  return a ? 1 : 0\n}\n`)
  const calls = skipped =>
    spec('all', `for (const name in all) if (name !== '${skipped}') all[name](0)`, './src/all.js')
  const tests = skipped => calls(skipped).replace('{ all }', '* as all')
  const project = await withBaseline(
    create({ files: { 'src/all.js': source, 'src/b.js': 'String()', 'a.test.js': tests('') }, coverage: { istanbul } }),
  )
  project.write({ 'src/all.js': `export const first = () => 0\n${source}`, 'a.test.js': tests('f20') })
  expect(placesOf((await compared(project)).lost)).toEqual(['src/all.js:82,83,84 function'])

  project.write({ 'src/all.js': `/* istanbul ignore file */\n\n${source}` })
  const { lost, leftReport } = await compared(project)
  expect([lost, leftReport[0].lines.slice(0, 4), leftReport[0].lines.length]).toEqual([[], [3, 4, 5, 7], 90])
})

test('two classes with the same long body keep their own coverage when they change places', async ({ create }) => {
  const classOf = name => `export class ${name} {\n${listOf(12, n => `  m${n}() {\n    return ${n}\n  }\n`)}}\n`
  const tail = listOf(40, n => `export const c${n} = ${n}\n`)
  const testing = name => spec(name, `for (let n = 0; n < 12; n++) new ${name}()['m' + n]()`, './src/a.js')
  const files = { 'src/a.js': classOf('A') + classOf('B') + tail, 'a.test.js': testing('A') }
  const project = await withBaseline(create({ files, coverage: { istanbul } }))
  project.write({ 'src/a.js': classOf('B') + classOf('A') + tail })
  expect((await compared(project)).lostLines).toBe(0)
  project.write({ 'a.test.js': testing('B') })
  expect((await compared(project)).lostLines).toBe(24)
})
