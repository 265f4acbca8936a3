// Changes that try to get past the patch gate, and data that tries to invent coverage.
import { code } from '../support/harness.js'
import { gate, mounting, one, tested, testing, text, tsconfig, untested, withVue } from './case-parts.js'

const options = value =>
  text(
    'export function options(debug) {',
    '  return debug',
    '    ? {',
    `        level: ${value},`,
    '      }',
    '    : null',
    '}',
  )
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
const next = value => text('export function next(n: number) {', `  return ${value}`, '}')

export default {
  'change-inside-an-arm-that-never-ran': {
    base: {
      'src/a.js': options('1'),
      'a.test.js': testing(`import { options } from './src/a.js'`, 'expect(options(false)).toBe(null)'),
    },
    files: { 'src/a.js': options('missing()') },
    coverage: gate(),
    expect: { exit: 1, missed: { 'src/a.js': [4] } },
  },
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
  'changed-file-outside-coverage-is-named': {
    base: tested,
    files: { 'src/b.js': untested },
    coverage: { ...gate(), include: code('undefined') },
    // Vitest 3 includes every source by default.
    expectOn: { v3: { exit: 1, missed: { 'src/b.js': [2] } } },
    expect: { output: /\[changed-file-not-measured\].* src\/b\.js,/ },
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
  'merged-data-older-than-the-source': {
    base: {
      'src/package.json': '{}',
      'tsconfig.json': JSON.stringify({
        ...JSON.parse(tsconfig({ module: 'commonjs', sourceMap: true })),
        'ts-node': { transpileOnly: true },
      }),
      'src/a.ts': next('n + 1'),
      'e2e.cjs': `require('./src/a.ts').next(1)\n`,
      'a.test.ts': testing(`import './src/a'`),
    },
    prepare:
      `nyc --cache=false --silent --include 'src/**' --temp-dir e2e-data node --no-experimental-strip-types -r ` +
      'ts-node/register e2e.cjs',
    files: { 'src/a.ts': next('missing(n).x') },
    coverage: { istanbul: { mergeWith: ['e2e-data'] } },
    expect: { exit: 1, output: /is stale: src\/a\.ts has changed/ },
  },
  'c8-counts-lines-not-statements': {
    base: {
      'src/a.js': text(
        'export function never() { return 0 }',
        'export function word(n) {',
        '  switch (n) {',
        `    case 0: return 'none'`,
        `    default: return 'many'`,
        '  }',
        '}',
      ),
      'e2e.js': `import { word } from './src/a.js'\nword(1)\n`,
      'a.test.js': testing(`import './src/a.js'`),
    },
    prepare: `c8 --include 'src/**' --temp-directory e2e-tmp -o e2e-data -r json node e2e.js`,
    coverage: { istanbul: { mergeWith: ['e2e-data'] } },
    expect: { files: { 'src/a.js': { statements: [2, 4], functions: [1, 2], branches: [1, 2] } } },
  },
}
