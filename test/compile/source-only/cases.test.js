import { lowering, mounting, reactCompiler, testing, text, tsconfig, withVue } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const sourceOnly = { istanbul: { sourceOnly: true } }
const label = [
  'export function label(user?: any) {',
  '  return user?.admin ? user?.title : user?.team && user.name',
  '}',
]

const mdx = { imports: [`import mdx from '@mdx-js/rollup'`], plugins: ['mdx()'] }
const styleX = text(
  `import * as stylex from '@stylexjs/stylex'`,
  `const styles = stylex.create({ base: { color: 'red' }, big: { fontSize: 20 } })`,
  'export function look(big, size) {',
  '  const outer = stylex.props(big ? styles.big : styles.base, big && size > 1 && styles.base)',
  '  return [outer, stylex.props(styles.base, big && styles.big)]',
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
  coverage: { thresholds: { statements: 100 } },
  expect: { files: { 'src/a.jsx': { functions: [1, 1], branches: [6, 7] } }, output: /^(?![^]*warning \[)/ },
})

const styleXInBabel = `{ plugins: [['@stylexjs/babel-plugin', { runtimeInjection: false }]] }`

runCases({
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
        'a.test.js': testing(`import { count } from './src/a.js'`, `expect(count.sid).toBe('-5xbm1a')`),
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
})
