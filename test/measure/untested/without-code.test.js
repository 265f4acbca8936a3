import { gate, tested, testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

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

runCases({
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
    expect: { output: /^(?![^]*warning \[)/, files: { 'src/Size.vue': { functions: [0, 1] } } },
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
})
