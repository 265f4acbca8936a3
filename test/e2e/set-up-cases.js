// Frameworks and tools that users have.
import { gate, tested, testing, text } from './case-parts.js'

const anyThreshold = { thresholds: { lines: 1 } }
const vue = { imports: [`import vue from '@vitejs/plugin-vue'`], plugins: ['vue()'] }
const mdx = { imports: [`import mdx from '@mdx-js/rollup'`], plugins: ['mdx()'] }
const component = (script, template, lang = '') =>
  text(`<script setup${lang}>`, script, '</script>', '', '<template>', `  ${template}`, '</template>')
const withoutWarning = /^(?![^]*vitest-istanbul warning)/

const componentsWithoutCode = {
  'src/Flag.vue': component('defineProps({ open: Boolean })', '<p>{{ open }}</p>'),
  'src/Typed.vue': component('defineProps<{ open: boolean }>()\ndefineEmits<{ a: [] }>()', '<p>hi</p>', ' lang="ts"'),
  'src/List.vue': component('withDefaults(defineProps<{ l?: [] }>(), { l: () => [] })', '<p />', ' lang="ts"'),
  'src/Handler.vue': '<template><p @click="a ? b() : c()">hi</p></template>\n',
  'src/Roots.vue': '<template><p>{{ $attrs.a }}</p><p>b</p></template>\n',
}
const pages = { 'src/page.mdx': text('# Hi', '', 'Some `{prose}`.'), 'src/empty.mdx': '', 'src/notes.md': '# Notes\n' }
const dropsMaps = extension =>
  `{ name: 'unmapping', transform: (code, id) => id.endsWith('${extension}') && ` +
  `{ code: '\\n'.repeat(20) + code, map: { mappings: '' } } }`
/** Vitest 3 measures other extensions only when they are listed. */
const listing = (host, ...extensions) => (host === 'v3' ? { extension: ['.js', ...extensions] } : {})

const styleX = text(
  `import * as stylex from '@stylexjs/stylex'`,
  `const styles = stylex.create({ base: { color: 'red' }, big: { fontSize: 20 } })`,
  'export function look(big) {',
  '  return stylex.props(styles.base, big && styles.big)',
  '}',
)
const withStyleX = (imports, plugin) => ({
  imports,
  plugins: [plugin],
  files: {
    'src/a.jsx': styleX,
    'a.test.js': testing(`import { look } from './src/a'`, 'expect(look(true)).not.toEqual(look(false))'),
  },
  test: { teardownTimeout: 1500 },
  coverage: { thresholds: { 100: true }, istanbul: { sourceOnly: true } },
  expect: { files: { 'src/a.jsx': { functions: [1, 1] } } },
})
const styleXInBabel = `{ plugins: [['@stylexjs/babel-plugin', { runtimeInjection: false }]] }`

export default {
  'child-that-takes-node-options-from-an-env-file': {
    files: {
      'first.cjs': 'globalThis.ready = true\n',
      '.env.child': 'NODE_OPTIONS=--require ./first.cjs\n',
      'src/cli.cjs': 'console.log(globalThis.ready)\n',
      'a.test.js': testing(
        `import { execFileSync } from 'node:child_process'`,
        `expect(String(execFileSync(process.execPath, ['--env-file=.env.child', 'src/cli.cjs']))).toBe('true\\n')`,
      ),
    },
    coverage: { istanbul: { subprocesses: true } },
    expect: { files: { 'src/cli.cjs': { statements: [1, 1] } } },
  },

  'source-only-with-a-plugin-that-evaluates-code': withStyleX(
    [`import stylex from '@stylexjs/unplugin'`],
    'stylex.vite()',
  ),
  'source-only-with-a-babel-plugin-that-evaluates-code': host =>
    host === 'v3'
      ? withStyleX([`import react from '@vitejs/plugin-react'`], `react({ babel: ${styleXInBabel} })`)
      : withStyleX([`import babel from '@rolldown/plugin-babel'`], `await babel(${styleXInBabel})`),
  'source-only-with-a-babel-plugin-that-reads-positions': host => {
    const options = `{ plugins: ['effector/babel-plugin'] }`
    const store = text(`import { createStore } from 'effector'`, 'export const count = createStore(0)')
    return {
      imports: [
        host === 'v3' ? `import react from '@vitejs/plugin-react'` : `import babel from '@rolldown/plugin-babel'`,
      ],
      plugins: [host === 'v3' ? `react({ babel: ${options} })` : `await babel(${options})`],
      files: {
        'src/a.js': store,
        // Effector hashes the path, name, line and column. This is what it gives without coverage.
        'a.test.js': testing(`import { count } from './src/a.js'`, `expect(count.sid).toBe('SID')`),
      },
      coverage: { istanbul: { sourceOnly: true } },
      expect: { files: { 'src/a.js': { statements: [1, 1] } } },
    }
  },
  'source-only-beside-a-plugin-for-other-files': {
    ...mdx,
    files: {
      'src/a.ts': text('export enum Size { Small }', 'export const one = () => Size.Small'),
      'a.test.js': testing(`import { one } from './src/a'`, 'one()'),
    },
    coverage: { istanbul: { sourceOnly: true } },
    // Counted afterwards, the enum would be a statement.
    expect: { files: { 'src/a.ts': { statements: [2, 2], functions: [1, 1], branches: [0, 0] } } },
  },
  'component-without-code-in-the-node-environment': {
    ...vue,
    files: { ...tested, ...componentsWithoutCode },
    coverage: anyThreshold,
    expect: { output: withoutWarning },
  },
  'component-without-code-under-source-only': {
    ...vue,
    files: { ...tested, ...componentsWithoutCode },
    test: { environment: 'jsdom' },
    coverage: { ...anyThreshold, istanbul: { sourceOnly: true } },
    expect: { output: withoutWarning },
  },
  'svelte-component-with-only-a-handler': {
    imports: [`import { svelte } from '@sveltejs/vite-plugin-svelte'`],
    plugins: ['svelte()'],
    files: { ...tested, 'src/Button.svelte': '<button onclick={() => alert(1)}>x</button>\n' },
    coverage: anyThreshold,
    expect: { output: withoutWarning },
  },
  'component-whose-only-code-is-in-its-props': {
    ...vue,
    files: { ...tested, 'src/Size.vue': component('defineProps({ n: { validator(n) { return n > 0 } } })', '<p />') },
    coverage: anyThreshold,
    expect: { output: /\[unusable-source-map\] The functions in the props of src\/Size\.vue are not counted/ },
  },
  'component-whose-map-vite-makes-up': {
    ...vue,
    plugins: ['vue()', dropsMaps('.vue').replace('20', '0')],
    files: { ...tested, 'src/Sum.vue': component('const sum = 1 + 1', '<p>{{ sum }}</p>') },
    expect: { output: /\[unusable-source-map\] A plugin drops the source map of src\/Sum\.vue/ },
  },
  'new-icon-that-no-test-renders': host => ({
    imports: [`import svg from 'vite-svg-loader'`],
    plugins: ['svg()'],
    base: tested,
    files: {
      'src/icon.svg': text('<svg>', ...Array(8).fill('<g />'), '</svg>'),
      'b.test.js': testing(`import './src/icon.svg'`),
    },
    coverage: { ...listing(host, '.svg'), istanbul: { ...gate({ 100: true }).istanbul, sourceOnly: true } },
    expect: { output: /Nothing to measure/, rows: ['src/a.js'] },
  }),
  'pages-of-prose': host => ({
    ...mdx,
    files: { ...tested, ...pages, 'src/code.mdx': text('export const f = a => (a ? 1 : 2)', '', '# Hi {f(1)}') },
    coverage: { ...anyThreshold, ...listing(host, '.md', '.mdx') },
    expect: { output: withoutWarning, rows: ['src/a.js', 'src/code.mdx'] },
  }),
  'page-with-code-that-loses-its-map': host => ({
    ...mdx,
    plugins: ['mdx()', dropsMaps('.mdx')],
    files: { ...tested, ...pages, 'src/code.mdx': text('export const f = a => (a ? 1 : 2)') },
    coverage: { ...anyThreshold, ...listing(host, '.mdx') },
    expect: { exit: 1, output: /the total is unknown, because src\/code\.mdx did/ },
  }),
  'component-with-code-that-loses-its-map': {
    ...vue,
    plugins: ['vue()', dropsMaps('.vue')],
    files: { ...tested, ...componentsWithoutCode, 'src/Sum.vue': component('const sum = 1 + 1', '<p>{{ sum }}</p>') },
    coverage: anyThreshold,
    expect: { exit: 1, output: /the total is unknown, because src\/Sum\.vue did/ },
  },
}
