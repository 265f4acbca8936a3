// Files that try to leave the total, and code that tries to be covered without running.
import { code } from '../support/harness.js'
import { lowering, mounting, reactCompiler, tested, testing, text, tsconfig, untested, withVue } from './case-parts.js'

const sourceOnly = { istanbul: { sourceOnly: true } }
const label = [
  'export function label(user?: any) {',
  '  return user?.admin ? user?.title : user?.team && user.name',
  '}',
]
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
const built = (sources, more) => ({
  ...tested,
  'src/built.js': `export const built = 1\nexport const more = 2\n//# sourceMappingURL=built.js.map\n`,
  'src/built.js.map': JSON.stringify({
    version: 3,
    sources,
    sourcesContent: sources.map(() => 'export const built = 1\n'),
    names: [],
    mappings: 'AAAA',
    ...more,
  }),
  'b.test.js': testing(`import { built } from './src/built.js'`, 'expect(built).toBe(1)'),
})

export default {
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
    expect: { exit: 1, output: /src\/a\.js is missing from the totals[^]*the total is unknown/ },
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
      output: /The template of src\/Pug\.vue is not counted/,
      files: { 'src/Jsx.vue': { lines: { 4: 0 } }, 'src/Pug.vue': { lines: { 2: 0 } } },
    },
  },
  'source-only-decorated-field-that-never-ran': {
    files: {
      'tsconfig.json': tsconfig({ experimentalDecorators: true }),
      'column.ts': 'export const Column = (): any => () => {}\n',
      'src/a.ts': text(
        `import { Column } from '../column'`,
        'export class Row {',
        '  @Column()',
        '  made = Date.now()',
        '  @Column() size = 2',
        '}',
      ),
      'a.test.ts': testing(`import { Row } from './src/a'`, `expect(Row.name).toBe('Row')`),
    },
    coverage: sourceOnly,
    expect: { files: { 'src/a.ts': { statements: [0, 2] } } },
  },
  'source-only-callback-that-never-ran': host => ({
    ...reactCompiler(host),
    test: { environment: 'jsdom' },
    files: {
      'src/a.tsx': text(
        'export function List({ rows }: any) {',
        '  return <ul>{rows.map((row: any) => row.label)}</ul>',
        '}',
      ),
      'a.test.tsx': testing(
        `import { renderToString } from 'react-dom/server'\nimport { List } from './src/a'`,
        'renderToString(<List rows={[]} />)',
      ),
    },
    coverage: sourceOnly,
    expect: { files: { 'src/a.tsx': { statements: [1, 2], functions: [1, 2] } } },
  }),
  'source-only-ternary-among-lowered-chains': host => ({
    vite: lowering(host, 'es2019'),
    files: {
      'src/a.ts': text(...label),
      'a.test.ts': testing(`import { label } from './src/a'`, `expect(label({ admin: true, title: 'x' })).toBe('x')`),
    },
    coverage: sourceOnly,
    expect: { files: { 'src/a.ts': { branches: [1, 4] } } },
  }),
  'source-only-lowered-chains-and-decorators-in-vue': host => ({
    ...withVue,
    vite: lowering(host, 'es2019'),
    files: {
      'tsconfig.json': tsconfig({ experimentalDecorators: true }),
      'column.ts': 'export const Column = (): any => () => {}\n',
      'src/A.vue': text(
        '<script lang="ts">',
        `import { Column } from '../column'`,
        ...label,
        'export class Row {',
        '  @Column()',
        '  made = Date.now()',
        '  @Column() size = 2',
        '}',
        'export default {}',
        '</script>',
      ),
      'a.test.ts': testing(
        `import { label } from './src/A.vue'`,
        `expect(label({ admin: true, title: 'x' })).toBe('x')`,
      ),
    },
    coverage: sourceOnly,
    expect: { files: { 'src/A.vue': { statements: [1, 3], branches: [1, 4] } } },
  }),
  'source-only-branches-in-vue-slot-props': {
    ...withVue,
    files: {
      'src/List.vue': text(
        '<script setup>',
        `defineProps(['on'])`,
        '</script>',
        '<template>',
        '  <div>',
        `    <slot :size="on ? 1 : 2" :label="on && on.name" />`,
        '  </div>',
        '</template>',
      ),
      'src/Page.vue': text(
        '<script setup>',
        `import List from './List.vue'`,
        '</script>',
        '<template>',
        '  <List>',
        `    <template #default="{ size = 0, other = size ? 3 : 4 }">`,
        '      {{ size + other }}',
        '    </template>',
        '  </List>',
        '</template>',
      ),
      'a.test.js': mounting('Page.vue'),
    },
    coverage: sourceOnly,
    expect: { files: { 'src/List.vue': { branches: [2, 4] }, 'src/Page.vue': { branches: [2, 4] } } },
  },
  'later-declarator-after-a-throw': {
    files: {
      'src/a.js': text(
        'export function open(read) {',
        '  const data = read(),',
        '    close = () => {}',
        '  return [data, close]',
        '}',
      ),
      'a.test.ts': testing(
        `import { open } from './src/a'`,
        `expect(() => open(() => { throw new Error('no') })).toThrow('no')`,
      ),
    },
    expect: { files: { 'src/a.js': { lines: { 2: 1, 3: 0, 4: 0 } } } },
  },
  'error-at-the-start-of-an-arrow-body': {
    files: {
      'src/a.ts': text('export const load = (key: string) =>', '  missingGlobal(key)'),
      'a.test.ts': testing(`import { load } from './src/a'`, `load('a')`),
    },
    expect: { exit: 1, output: /src\/a\.ts:2:3/ },
  },
  'source-map-names-another-machine': {
    files: built(['file://builder/app/built.ts']),
    // Vitest 3 reports sources that are not on disk.
    expectOn: { v3: { files: { 'src/a.js': { statements: [1, 1] } } } },
    expect: {
      output: /src\/built\.js names a source map/,
      files: { 'src/a.js': { statements: [1, 1] }, 'src/built.js': { statements: [2, 2] } },
    },
  },
  'source-map-has-a-null-source': {
    files: { ...built([null, '../real.ts'], { mappings: 'AAAA;ACAA' }), 'real.ts': 'export const built = 1\n' },
    expect: { rows: ['real.ts', 'src/a.js'] },
  },
}
