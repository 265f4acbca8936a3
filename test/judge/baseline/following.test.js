// Which code counts as the same code after an edit.
import { expect } from 'vitest'
import { cart, cartLines, cartProject, cartTests, compared, placesOf, withBaseline } from '../../support/baseline.js'
import { spec, test } from '../../support/harness.js'

const [total, refund] = [cartLines.slice(0, 9).join('\n'), cartLines.slice(9).join('\n')]
const withoutRefunds = { 'cart.test.ts': cartTests({ refunds: false }) }
const withoutHalves = { 'cart.test.ts': cartTests({ halves: false }) }

/** For each case: the files of the change, where `null` removes one, and the losses. */
const CASES = {
  'deleted code is no loss': [{ 'src/cart.ts': total, ...withoutRefunds }, []],
  'a deleted file is no loss': [
    { 'src/cart.ts': null, 'src/b.ts': 'export const b = 1', 'cart.test.ts': spec('b', '', './src/b') },
    [],
  ],
  'an edit that is still tested loses nothing': [{ 'src/cart.ts': cart.replace('fee = 1', 'fee = 2') }, []],
  'a changed statement is left to the patch gate': [
    { 'src/cart.ts': cart.replace('fee = 1', 'fee = 2'), ...withoutRefunds },
    ['src/cart.ts:10,12 function'],
  ],
  'a changed condition loses the unchanged code behind it': [
    { 'src/cart.ts': cart.replace("'HALF'", "'NONE'") },
    ['src/cart.ts:5 branch'],
  ],
  'an early return loses the code after it': [
    { 'src/cart.ts': cart.replace('  const fee', '  if (amount) return 0\n  const fee') },
    ['src/cart.ts:12,13 statement'],
  ],
  'a missing else that is no longer taken is lost': [
    { 'cart.test.ts': cartTests({ sums: false }) },
    ['src/cart.ts:4 else'],
  ],
  'functions that change places are followed': [
    { 'src/cart.ts': `${refund}\n${total}`, ...withoutRefunds },
    ['src/cart.ts:1,2,3 function'],
  ],
  'a renamed file is followed before it is committed': [
    {
      'src/cart.ts': null,
      'src/lib/basket ü.ts': cart,
      'cart.test.ts': cartTests({ refunds: false }, './src/lib/basket ü'),
    },
    ['src/lib/basket ü.ts:10,11,12 function'],
  ],
  'a function that moves to a new file, which nothing loads, is followed': [
    { 'src/cart.ts': total, 'src/refund.ts': refund, ...withoutRefunds },
    ['src/refund.ts:1,2,3 file'],
  ],
  'code that is put into a block is followed': [
    {
      'src/cart.ts': cart.replace(
        '  const fee = 1\n  return amount - fee\n',
        '  try {\n    const fee = 1\n    return amount - fee\n  } finally {\n  }\n',
      ),
      ...withoutRefunds,
    },
    ['src/cart.ts:10,12,13 function'],
  ],
  'reformatted code is followed': [
    {
      'src/cart.ts': cart.replace(
        "(code === 'HALF') {\n    sum /= 2\n  }",
        '(\n    (code === "HALF")\n  ) { sum /= 2; }',
      ),
      ...withoutHalves,
    },
    ['src/cart.ts:4,6 branch'],
  ],
  'a BOM and CRLF change nothing': [
    { 'src/cart.ts': `\uFEFF${cart.replaceAll('\n', '\r\n')}`, ...withoutRefunds },
    ['src/cart.ts:10,11,12 function'],
  ],
  'a new copy of tested code is no loss': [
    { 'src/cart.ts': `${refund.replace('refund', 'repay')}\n${cart}`, 'src/copy.ts': cart },
    [],
  ],
}

test.concurrent('each edit loses exactly its code', async ({ create }) => {
  const project = await withBaseline(create(cartProject()))
  for (const [name, [files, expected]] of Object.entries(CASES)) {
    for (const [file, text] of Object.entries(files)) {
      if (text === null) project.remove(file)
      else project.write({ [file]: text })
    }
    const { lost, unsteady, leftReport } = await compared(project)
    expect([placesOf(lost), unsteady, leftReport], name).toEqual([expected, [], []])
    project.git('reset', '--hard')
    project.git('clean', '-fd')
  }
})

test.concurrent('covered code that a hint or an exclude takes out of the report is named', async ({ create }) => {
  const files = { 'src/b.ts': 'export const b = () => 1\n', 'b.test.ts': spec('b', 'b()', './src/b') }
  const project = await withBaseline(create(cartProject({ maxLost: 0 }, { files, istanbul: { sourceOnly: true } })))
  project.write({
    'src/cart.ts': cart
      .replace('export function refund', '/* istanbul ignore next */\n$&')
      .replace('  if', '  /* istanbul ignore else */\n$&'),
  })
  project.configure({ coverage: { exclude: ['src/b.ts'], istanbul: { baseline: { maxLost: 0 }, sourceOnly: true } } })

  const { exit, output, lost, leftReport } = await compared(project)
  expect([exit, lost]).toEqual([0, []])
  expect(placesOf(leftReport)).toEqual(['src/b.ts:1 exclude', 'src/cart.ts:5,12,13,14 hint'])
  expect(output).toMatch(/Left the report: 5 lines.*\n +src\/b.ts:1 +coverage.include or coverage.exclude now leaves/)
})

test.concurrent('without include, a file that no test loads any more is lost', async ({ create }) => {
  const files = { 'src/b.ts': 'export const b = () => 1\n', 'b.test.ts': spec('b', 'b()', './src/b') }
  const project = await withBaseline(create(cartProject(true, { files, coverage: { include: undefined } })))
  project.remove('b.test.ts')
  expect(placesOf((await compared(project)).lost)).toEqual(['src/b.ts:1 file'])
})

test.concurrent('the script and the template of a Vue component are followed', async ({ create }) => {
  const component = [
    '<script setup lang="ts">',
    'const props = defineProps<{ count: number }>()',
    'function label() {',
    '  return `${props.count} items`',
    '}',
    '</script>',
    '<template>',
    '  <p v-if="count">{{ label() }}</p>',
    '  <p v-else>Empty</p>',
    '</template>',
    '',
  ].join('\n')
  const rendering = counts =>
    `import { test } from 'vitest'\nimport { createSSRApp } from 'vue'\nimport Cart from './src/Cart.vue'\n` +
    `import { renderToString } from 'vue/server-renderer'\n` +
    `test.for([${counts}])('%i', count => renderToString(createSSRApp(Cart, { count })))`
  const project = create({
    files: { 'src/Cart.vue': component, 'a.test.ts': rendering([0, 1]) },
    imports: [`import vue from '@vitejs/plugin-vue'`],
    plugins: ['vue()'],
    coverage: { istanbul: { baseline: true } },
  })
  await withBaseline(project)
  const edited = component
    .replace('const props', 'const unit = 1\n$&')
    .replace('<template>', '$&\n  <h1>{{ unit }}</h1>')
  project.write({ 'src/Cart.vue': edited })
  expect(await compared(project)).toMatchObject({ lost: [], leftReport: [] })
  project.write({ 'a.test.ts': rendering([0]) })
  expect(placesOf((await compared(project)).lost)).toEqual(['src/Cart.vue:4,5 function', 'src/Cart.vue:10 branch'])
})
