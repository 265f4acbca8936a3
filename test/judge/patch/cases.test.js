import { gate, mounting, one, tested, testing, text, untested, withVue } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const notice = value =>
  text(
    '<script setup>',
    `defineProps(['error'])`,
    '</script>',
    '<template>',
    '  <div>',
    '    <p v-if="error">',
    `      {{ ${value} }}`,
    '    </p>',
    '  </div>',
    '</template>',
  )

runCases({
  'change-inside-a-v-if-that-never-rendered': {
    ...withVue,
    base: { 'src/Notice.vue': notice('error'), 'a.test.js': mounting('Notice.vue') },
    files: { 'src/Notice.vue': notice('error.missing()') },
    coverage: gate(),
    expect: { exit: 1, missed: { 'src/Notice.vue': [7] } },
  },
  'new-one-line-function-never-called': {
    base: tested,
    files: { 'src/a.js': `${one}export const size = list => list.missing()\n` },
    coverage: gate({ statements: 100, functions: 100 }),
    expect: {
      exit: 1,
      output:
        /a\.js:4 +partly run, function never called: `size` +export const size = [^]*coverage for functions \(0%\)/,
    },
  },
  'new-unloaded-file-without-statements': {
    base: tested,
    files: { 'src/settings.js': text('export default {', '  url: missing(),', '}') },
    coverage: gate(),
    expect: { exit: 1, output: /src\/settings\.js/, missed: { 'src/settings.js': [1, 2, 3] } },
  },
  'loaded-files-without-statements-and-files-of-types-pass': {
    base: tested,
    files: {
      'src/settings.js': text('export default {', '  url: String(1),', '}'),
      'src/index.js': text(`export * from './a.js'`, `export { default } from './settings.js'`),
      'src/types.ts': text(`import { Size } from './more'`, 'export type Sizes = Size[]'),
      'src/more.d.ts': text('export type Size = number'),
      'b.test.js': testing(`import './src/index.js'`),
    },
    coverage: gate({ 100: true }),
    expect: { output: /Nothing to measure/ },
  },
  'changed-flag-does-not-narrow-the-gate': {
    base: tested,
    committed: { 'src/b.js': untested },
    files: { 'src/a.js': one.replace('return 1', 'return 0 + 1') },
    args: ['--changed'],
    coverage: gate(),
    expect: { exit: 1, output: /src\/b\.js/ },
  },
  'bare-flag-keeps-the-configured-thresholds': {
    base: tested,
    files: { 'src/b.js': untested },
    args: ['--coverage.istanbul.patch'],
    coverage: gate(),
    expect: { exit: 1, missed: { 'src/b.js': [2] } },
  },
  'threshold-flag-adds-to-a-bare-config': {
    base: tested,
    files: { 'src/b.js': untested },
    args: ['--coverage.istanbul.patch.thresholds.100'],
    coverage: { istanbul: { patch: true } },
    expect: { exit: 1, output: /Patch coverage for statements \(0%\)/ },
  },
  'gate-under-another-provider-is-announced': {
    base: tested,
    files: { 'src/b.js': untested },
    coverage: { ...gate(), provider: 'v8' },
    expect: { output: /The v8 provider runs, so coverage\.istanbul has no effect/ },
  },
  'formatting-is-not-a-change': {
    base: {
      ...tested,
      'src/b.ts': text('export function two(n: number) {', '  const twice = n * 2', '  return twice', '}'),
    },
    files: {
      'src/b.ts': text(
        'export function two(n: number) {',
        '    const twice: number = n * 2',
        '    return twice // doubled',
        '}',
      ),
    },
    coverage: gate({ lines: 100 }, { ignoreFormatting: true }),
    expect: { output: /only the formatting changed: 2 lines/ },
  },
})
