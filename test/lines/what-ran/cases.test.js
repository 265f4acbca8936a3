import { gate, mounting, tested, testing, text, tsconfig, withVue } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const strictGate = (more = {}) => ({ istanbul: { ...gate({ 100: true }).istanbul, ...more } })
/** A new file, all of which runs. */
const fullyRun = (file, source, test, options = {}) => ({
  base: { 'tsconfig.json': tsconfig() },
  files: { [file]: source, 'a.test.js': test },
  coverage: strictGate(),
  expect: { output: /Changed lines +: 100%/ },
  ...options,
})

/** `sourceWith(code)` has the code on one line, which never runs. */
const neverRun = (file, sourceWith, test, output, options = {}) => ({
  base: { [file]: sourceWith('1'), 'a.test.js': test },
  files: { [file]: sourceWith('missing()') },
  coverage: strictGate(),
  expect: { exit: 1, output },
  ...options,
})

const withStyleX = {
  imports: [`import stylex from '@stylexjs/unplugin'`],
  plugins: ['stylex.vite()'],
  test: { teardownTimeout: 1500 },
}

const styled = value =>
  text(
    `import * as stylex from '@stylexjs/stylex'`,
    `const styles = stylex.create({ base: { color: 'red' }, big: { fontSize: 20 } })`,
    'export function look({ big }: { big: boolean }) {',
    ...['a', 'b', 'c', 'd'].map(name => `  const ${name} = 1`),
    '  if (big) {',
    `    console.log(${value})`,
    '  }',
    '  return [stylex.props(styles.base), a + b + c + d]',
    '}',
  )

const looking = calls => testing(`import { look } from './src/a'`, calls)
const withRunes = {
  imports: [`import { svelte } from '@sveltejs/vite-plugin-svelte'`],
  plugins: ['svelte()'],
  coverage: strictGate({ sourceOnly: true }),
}

const till = label => text('export class Till {', '  count = $state(0)', `  label = $derived(${label})`, '}')
const usingTill = use => testing(`import { Till } from './src/a.svelte'`, use)
const inBrowserBuild = { test: { environment: 'jsdom' }, vite: { resolve: { conditions: ['browser'] } } }
const setUpInTypeScript = (script, ...template) =>
  text('<script setup lang="ts">', script, '</script>', '<template>', ...template, '</template>')

const externalTemplate = {
  ...withVue,
  base: {
    ...tested,
    'src/Cold.vue': text(
      '<template src="./cold.html"></template>',
      '<script>',
      'export default { data: () => ({ n: 1 }) }',
      '</script>',
    ),
    'src/cold.html': '<p>{{ n }}</p>\n',
  },
  files: { 'src/cold.html': '<p @click="missing()">{{ n }}</p>\n' },
  // Vitest 3 selects files by their extension too.
  coverage: { ...strictGate(), extension: ['.js', '.vue', '.html'] },
  expect: { exit: 1, missed: { 'src/cold.html': [1] } },
}

runCases({
  'both-arms-start-with-a-parenthesis': neverRun(
    'src/a.ts',
    value =>
      text(
        'export function price(member: boolean, net: number, tax: number) {',
        '  return member',
        `    ? (net + tax) * ${value}`,
        '    : (net + tax) * 2',
        '}',
      ),
    testing(`import { price } from './src/a'`, 'expect(price(false, 2, 1)).toBe(6)'),
    /src\/a\.ts:3\b/,
  ),
  'arm-that-starts-with-a-parenthesis': fullyRun(
    'src/a.ts',
    text('export function middle(ok: boolean, a = 0, b = 0) {', '  return ok ? (a + b) / 2 : 0', '}'),
    testing(`import { middle } from './src/a'`, 'middle(true, 2, 4); middle(false)'),
  ),
  'arm-that-the-compiler-inlines': fullyRun(
    'src/a.ts',
    text(
      'export enum Level {',
      '  Low,',
      '  High,',
      '}',
      'export function describe(n: number) {',
      '  return {',
      '    level: n > 10 ? Level.High : Level.Low,',
      '  }',
      '}',
    ),
    testing(`import { describe } from './src/a'`, 'describe(11); describe(1)'),
  ),
  'edit-above-a-callback-that-is-never-called': {
    base: {
      'src/a.ts': text(
        'export function track(work: Promise<number>, log: unknown[]) {',
        '  return work.then(',
        '    (value) => log.push(value),',
        '    (error) => log.push(error)',
        '  )',
        '}',
      ),
      'a.test.js': testing(`import { track } from './src/a'`, 'await track(Promise.resolve(1), [])'),
    },
    prepare: `sed -i 's/push(value)/unshift(value)/' src/a.ts`,
    coverage: strictGate(),
    expect: { output: /Changed lines +: 100%/ },
  },
  'else-if-after-an-enum': {
    base: {
      'src/a.ts': text(
        'export enum E { A }',
        'export function g(a: number) {',
        '  if (a == 0) {',
        '    return 0',
        '  } else if (a > 1) {',
        '    return 1',
        '  }',
        '}',
      ),
      'a.test.js': testing(`import { g } from './src/a'`, 'g(2)'),
    },
    prepare: `sed -i 's/a == 0/!a/' src/a.ts`,
    coverage: strictGate(),
    expect: { exit: 1, output: /src\/a\.ts:3 .*`!a` was never true/ },
  },
  'else-that-a-hint-leaves-out': fullyRun(
    'src/a.ts',
    text(
      'export function h(a: number) {',
      '  let b',
      '  /* istanbul ignore else */',
      '  if (a) b = 1',
      '  return b',
      '}',
    ),
    testing(`import { h } from './src/a'`, 'h(1)'),
  ),
  'callback-in-a-decorator': fullyRun(
    'src/a.ts',
    text(
      'const Typed = (typeOf: () => unknown): any => (typeOf(), () => {})',
      'export class Post {',
      '  @Typed(() => String)',
      `  title = ''`,
      '}',
    ),
    testing(`import { Post } from './src/a'`, 'new Post()'),
    {
      base: { 'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }) },
      imports: [`import swc from 'unplugin-swc'`],
      plugins: ['swc.vite()'],
    },
  ),
  'class-after-a-statement-that-threw': neverRun(
    'src/a.js',
    value =>
      text(
        'export function make(json) {',
        '  const options = JSON.parse(json)',
        `  class Made extends Object(${value}).constructor {}`,
        '  return new Made(options)',
        '}',
      ),
    testing(`import { make } from './src/a.js'`, `expect(() => make('{')).toThrow(SyntaxError)`),
    /src\/a\.js:3\b/,
  ),
  'default-export-after-a-statement-that-threw': neverRun(
    'src/a.js',
    value => text(`JSON.parse('{')`, `export default { size: ${value} }`),
    testing('', `await expect(import('./src/a.js')).rejects.toThrow(SyntaxError)`),
    /src\/a\.js:2\b/,
  ),
  'class-at-the-end-of-a-module': fullyRun(
    'src/a.ts',
    text(`export const limit = Number('1')`, 'export class TooLarge extends Error {}'),
    testing(`import './src/a'`),
  ),
  'plugin-that-reprints-without-a-map': neverRun(
    'src/a.tsx',
    styled,
    looking('look({ big: false })'),
    /\[missing-source-map\] The plugin @stylexjs\/unplugin changes src\/a\.tsx [^]*src\/a\.tsx:9\b/,
    { ...withStyleX, coverage: strictGate({ sourceOnly: false }) },
  ),
  'tested-file-that-a-plugin-reprints': fullyRun(
    'src/a.tsx',
    styled('1'),
    looking('look({ big: false }); look({ big: true })'),
    withStyleX,
  ),
  'plain-script-that-a-plugin-reprints': neverRun(
    'src/a.js',
    value => styled(value).replace(': { big: boolean }', ''),
    looking('look({ big: false })'),
    /^(?![^]*warning \[)[^]*src\/a\.js:9\b/,
    withStyleX,
  ),
  'rune-that-is-never-read': neverRun(
    'src/a.svelte.ts',
    value => till(`this.count + ${value}`),
    usingTill('new Till()'),
    /src\/a\.svelte\.ts:3\b/,
    withRunes,
  ),
  'rune-of-a-variable-that-is-never-read': neverRun(
    'src/a.svelte.js',
    value =>
      text('export function Till() {', '  let count = $state(0)', `  const label = $derived(count + ${value})`, '}'),
    usingTill('Till()'),
    /src\/a\.svelte\.js:3\b/,
    { ...withRunes, ...inBrowserBuild },
  ),
  'rune-that-is-read': fullyRun('src/a.svelte.ts', till('this.count + 1'), usingTill('new Till().label'), withRunes),
  'rune-of-one-call-that-is-never-read': neverRun(
    'src/a.svelte.js',
    value => till(value === '1' ? value : 'Date()'),
    usingTill('new Till()'),
    /src\/a\.svelte\.js:3\b/,
    { ...withRunes, ...inBrowserBuild },
  ),
  'rune-of-one-call-that-is-read': fullyRun(
    'src/a.svelte.js',
    till('Date()'),
    usingTill(`expect(new Till().label).toBeTypeOf('string')`),
    { ...withRunes, ...inBrowserBuild },
  ),
  'template-with-two-roots': fullyRun(
    'src/A.vue',
    setUpInTypeScript(`defineProps(['a', 'b'])`, '<p>{{ a }}</p>', '<p>{{ b }}</p>'),
    mounting('A.vue'),
    withVue,
  ),
  'template-with-a-lone-v-if': fullyRun(
    'src/A.vue',
    setUpInTypeScript(`defineProps(['hidden'])`, '<div>', '  <p v-if="!hidden">on</p>', '</div>'),
    testing(
      `import { mount } from '@vue/test-utils'\nimport A from './src/A.vue'`,
      'for (const hidden of [true, false]) mount(A, { props: { hidden } })',
    ),
    withVue,
  ),
  'handler-that-never-ran': neverRun(
    'src/A.vue',
    value => setUpInTypeScript('', `<button @click="$emit('go', ${value})">a</button>`),
    mounting('A.vue'),
    /src\/A\.vue:5 .*the handler `@click` never ran/,
    withVue,
  ),
  'scoped-slot-in-typescript': fullyRun(
    'src/A.vue',
    setUpInTypeScript(
      `import Frame from '../Frame.vue'`,
      '<Frame>',
      '  <template #default="{ n }">',
      '    <b>{{ n }}</b>',
      '  </template>',
      '</Frame>',
    ),
    mounting('A.vue'),
    { ...withVue, base: { 'Frame.vue': '<template><div><slot :n="1" /></div></template>\n' } },
  ),
  'text-with-values-in-a-svelte-component': fullyRun(
    'src/A.svelte',
    text('<script>', '  let { name } = $props()', '</script>', '<p>Hello {name}, and goodbye {name}</p>'),
    testing(
      `import { mount } from 'svelte'\nimport A from './src/A.svelte'`,
      `mount(A, { target: document.body, props: { name: 'a' } })`,
    ),
    { ...withRunes, ...inBrowserBuild, coverage: strictGate() },
  ),
  'external-template-of-an-untested-component': externalTemplate,
  'external-template-of-a-component-that-the-run-leaves-out': {
    ...externalTemplate,
    args: ['a.test.js'],
    coverage: { ...externalTemplate.coverage, all: false },
  },
})
