import { tested, text, tsconfig, untested, withVue } from '../../support/case-parts.js'
import { code } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

const full = { thresholds: { 100: true } }
const atZero = { 'src/b.js': { statements: [0, 1], functions: [0, 1] } }
const resolving = body =>
  `{ name: 'resolver', enforce: 'pre', async resolveId(id, from) { if (!id.includes('src/b.js')) return; ${body} } }`

const calc = result =>
  text(
    `import MagicString from 'magic-string'`,
    'function transform(code, id) {',
    `  if (!id.endsWith('.calc')) return`,
    `  const text = new MagicString(code).replace('area is', 'export const area =')`,
    `  ${result}`,
    '}',
    `export default { plugins: [{ name: 'calc', transform }], test: { name: 'second' } }`,
  )

// Vitest 3 selects by extension too.
const withCalc = { extension: ['.js', '.calc', '.md'] }

const twoProjects = result => ({
  coverage: withCalc,
  files: {
    ...tested,
    'src/area.calc': 'area is side => side * side\n',
    'src/README.md': 'a => b',
    'first.config.js': `export default { test: { name: 'first' } }`,
    'second.config.js': calc(result),
  },
  test: { projects: [{ extends: './first.config.js' }, { extends: './second.config.js' }] },
})

runCases({
  'untested-file-whose-id-a-plugin-changes': {
    plugins: [
      `{ name: 'drop-query', enforce: 'pre', resolveId(id, from) { if (id.includes('b.js?')) return ` +
        `this.resolve(id.split('?')[0], from) } }`,
    ],
    files: { ...tested, 'src/b.js': untested },
    expect: { files: atZero },
  },
  'untested-file-whose-id-a-plugin-extends': {
    plugins: [resolving(`return id.split('?')[0] + '?flavour=plain'`)],
    files: { ...tested, 'src/b.js': untested },
    expect: { files: atZero },
  },
  'untested-file-that-a-plugin-redirects': {
    plugins: [resolving(`return id.replace('b.js', 'a.js')`)],
    files: { ...tested, 'src/b.js': untested },
    expect: { files: atZero },
  },
  'untested-file-that-only-the-second-project-compiles': {
    ...twoProjects('return { code: text.toString(), map: text.generateMap({ hires: true }) }'),
    expect: {
      rows: ['src/a.js', 'src/area.calc'],
      files: { 'src/area.calc': { statements: [0, 2], functions: [0, 1] } },
    },
  },
  'untested-file-that-the-first-project-stubs': {
    files: {
      ...tested,
      'src/b.js': untested,
      'first.config.js':
        `export default { plugins: [{ name: 'stub', load: id => id.endsWith('b.js') ? 'export {}' : ` + 'null }] }',
    },
    test: { projects: [{ extends: './first.config.js', test: { name: 'first' } }, { test: { name: 'second' } }] },
    expect: { files: atZero },
  },
  'untested-file-whose-plugin-maps-one-line': {
    plugins: [
      `{ name: 'crude', transform: (code, id) => ({ code, map: { mappings: 'AAAA', sources: [id], names: [] } }) }`,
    ],
    files: { ...tested, 'src/b.js': untested },
    expect: { files: atZero },
  },
  'untested-file-whose-plugin-fails': {
    ...twoProjects(`throw new Error('bad area')`),
    coverage: { ...full, ...withCalc },
    expect: { exit: 1, output: /src\/area\.calc: bad area[^]*the total is unknown, because src\/area\.calc did/ },
  },
  'untested-file-whose-plugin-gives-no-map': {
    ...twoProjects('return text.toString()'),
    coverage: { ...full, ...withCalc },
    expect: { exit: 1, output: /\[unusable-source-map\] src\/area\.calc is missing from the totals/ },
  },
  'loaded-file-whose-plugin-empties-the-map': {
    plugins: [
      `{ name: 'unmapping', transform: (code, id) => id.endsWith('src/a.js') && { code: '\\n'.repeat(9) + code, map: ` +
        `{ mappings: '' } } }`,
    ],
    files: tested,
    coverage: { ...full, include: code('undefined') },
    expect: { files: { 'src/a.js': { statements: [1, 1], lines: { 2: 1 } } } },
  },
  'compiled-file-whose-plugin-empties-the-map': {
    plugins: [
      `{ name: 'unmapping', transform: (code, id) => id.endsWith('a.ts') &&
        { code: '\\n' + code, map: { mappings: '' } } }`,
    ],
    files: {
      'src/a.ts': tested['src/a.js'].replace('()', '(): number'),
      'a.test.js': tested['a.test.js'].replace('a.js', 'a'),
    },
    coverage: full,
    expect: { files: { 'src/a.ts': { statements: [1, 1], lines: { 2: 1 } } } },
  },
  'component-that-no-project-compiles': {
    files: { ...tested, 'src/Plain.vue': '<template><i /></template>\n' },
    coverage: full,
    expect: { exit: 1, output: /src\/Plain\.vue: no project has a plugin/ },
  },
  'untested-typescript-under-unplugin-swc': {
    imports: [`import swc from 'unplugin-swc'`],
    plugins: ['swc.vite()'],
    files: {
      ...tested,
      'tsconfig.json': tsconfig({}),
      'src/b.ts': text('export function twice(n: number) {', '  return n * 2', '}'),
    },
    expect: { files: { 'src/b.ts': { statements: [0, 1], functions: [0, 1] } } },
  },
  'files-in-a-symlinked-folder': {
    files: {
      'shared/a.js': tested['src/a.js'],
      'shared/b.js': untested,
      'a.test.js': tested['a.test.js'].replace('src/a.js', 'src/linked/a.js'),
    },
    prepare: 'mkdir src && ln -s ../shared src/linked',
    expect: {
      rows: ['shared/a.js', 'shared/b.js'],
      files: { 'shared/a.js': { statements: [1, 1] }, 'shared/b.js': { statements: [0, 1] } },
    },
  },
  'untested-vue-parts-that-are-compiled-apart': {
    ...withVue,
    imports: [...withVue.imports, `import vueJsx from '@vitejs/plugin-vue-jsx'`],
    plugins: ['vue()', 'vueJsx()'],
    files: {
      ...tested,
      'src/Jsx.vue': text(
        '<script lang="tsx">',
        'export default {',
        '  render() {',
        '    return <b />',
        '  },',
        '}',
        '</script>',
      ),
      'src/Pug.vue': text(
        '<script setup>',
        `const props = defineProps(['on'])`,
        '</script>',
        '<template lang="pug">',
        'b {{ on ? on.a : on.b }}',
        '</template>',
      ),
      'src/Static.vue': text('<template><i /></template>'),
    },
    coverage: { thresholds: { lines: 1 } },
    expect: {
      output: /The template of src\/Pug\.vue is not counted[^]*Thresholds: not judged[^]*lack what ran in src\/Pug/,
      files: { 'src/Jsx.vue': { lines: { 4: 0 } }, 'src/Pug.vue': { lines: { 2: 0 } } },
    },
  },
})
