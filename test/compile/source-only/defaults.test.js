// With no option set, the items are those that the author wrote.
import { testing, text, tsconfig } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

/** One source, with `covered/total` for its statements, functions and branches. */
function counts(name, source, calls, wanted, { files, lines, output, ...options } = {}) {
  const [statements, functions, branches] = wanted.split(' ').map(pair => pair.split('/').map(Number))
  const test = `a.test.${name.endsWith('x') ? 'jsx' : 'js'}`
  return {
    files: { [`src/${name}`]: source, [test]: testing(`import * as code from './src/${name}'`, calls), ...files },
    coverage: { include: [`src/${name}`] },
    ...options,
    expect: {
      files: { [`src/${name}`]: { statements, functions, branches, ...(lines && { lines }) } },
      output: output ?? /^(?![^]*warning \[)/,
    },
  }
}

const withSwc = files => ({
  imports: [`import swc from 'unplugin-swc'`],
  plugins: ['swc.vite()'],
  files: { 'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }), ...files },
})
const ownPlugin = body => ({
  plugins: [`{ name: 'own', enforce: 'pre', transform(code, id) { if (/src.a\\./.test(id)) { ${body} } } }`],
})

runCases({
  'metadata-of-a-decorator': counts(
    'a.ts',
    text(
      `import { Clock } from '../clock'`,
      'const Injectable = (): ClassDecorator => () => {}',
      '@Injectable()',
      'export class Orders {',
      '  constructor(readonly clock: Clock) {}',
      '}',
    ),
    'new code.Orders()',
    '2/2 3/3 0/0',
    withSwc({ 'clock.ts': 'export class Clock {}\n' }),
  ),
  'callback-in-a-decorator': counts(
    'a.ts',
    text(
      'const Clean = (clean: (value: string) => string): PropertyDecorator => () => {}',
      'export class Form {',
      '  @Clean((value) => {',
      `    if (value === '')`,
      `      throw new Error('empty')`,
      '    return value.trim()',
      '  })',
      '  name!: string',
      '}',
    ),
    'new code.Form()',
    '2/5 2/3 0/2',
    withSwc(),
  ),
  'using': counts(
    'a.ts',
    text('export function read(open: () => Disposable) {', '  using file = open()', '  return file', '}'),
    'code.read(() => ({ [Symbol.dispose]() {} }))',
    '2/2 1/1 0/0',
  ),
  'loader-that-was-never-called': counts(
    'a.js',
    'export const load = name => import(`../pages/${name}.js`)\n',
    '',
    '1/2 0/1 0/0',
    {
      files: { 'pages/home.js': '' },
    },
  ),
  'glob-import': counts('a.js', `export const pages = import.meta.glob('../pages/*.js')\n`, '', '1/1 0/0 0/0', {
    files: { 'pages/home.js': '' },
  }),
  'last-operand-in-solid': counts(
    'a.jsx',
    text(
      'export function Badge(props) {',
      '  return (',
      '    <div>',
      '      {props.on &&',
      '        props.user.name()}',
      '    </div>',
      '  )',
      '}',
    ),
    `const { render } = await import('solid-js/web')
    render(() => <code.Badge on={false} />, document.createElement('div'))`,
    '1/1 1/1 1/2',
    {
      imports: [`import solid from 'vite-plugin-solid'`],
      plugins: ['solid()'],
      test: { environment: 'jsdom' },
      lines: { 2: 1 },
    },
  ),
  'arrows-that-give-jsx-to-solid-under-a-plugin-that-may-see-no-counters': counts(
    'a.jsx',
    text(
      'const Box = props => <div>{props.children}</div>',
      'const Rule = () => <hr />',
      'export const List = () => <ul>{[1].map(row => <Box>{row + 1}<Rule /></Box>)}</ul>',
    ),
    `const { render } = await import('solid-js/web')
    render(() => <code.List />, document.createElement('div'))`,
    '7/7 4/4 0/0',
    {
      imports: [`import solid from 'vite-plugin-solid'`],
      plugins: [...ownPlugin(`return { code: code + ';', map: null }`).plugins, 'solid()'],
      test: { environment: 'jsdom' },
    },
  ),
  'function-that-a-broken-map-cannot-place-takes-no-hits': counts(
    'a.ts',
    text(
      `import { mark } from '../mark'`,
      'export namespace N { export function f() { return String(1) } }',
      `@mark({ make: () => JSON.parse('{') })`,
      'export class Store {',
      `  @mark(() => String(1)) name: string = String('a')`,
      '  @mark()',
      '  async load(@mark(String(1)) id = String(1)): Promise<void> {',
      '  }',
      '}',
      'export const page = (name: string) => import(`../pages/${String(name)}.ts`)',
    ),
    'await new code.Store().load()',
    '2/6 1/5 1/1',
    {
      ...ownPlugin(`return { code: code + ';', map: null }`),
      files: {
        'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
        'mark.ts': 'export const mark = (..._: unknown[]): any => () => {}\n',
        'pages/home.ts': '',
      },
      lines: { 3: 0 },
      output: /./,
    },
  ),
  'lines-after-a-plugin-without-a-map': counts(
    'a.tsx',
    text(
      `import * as stylex from '@stylexjs/stylex'`,
      `const s = stylex.create({ base: { color: 'red' }, big: { fontSize: 20 } })`,
      'export function look(big: boolean) {',
      '  const a = 1',
      '  if (big) {',
      '    console.log(a)',
      '  }',
      '  return stylex.props(s.base)',
      '}',
    ),
    'code.look(false)',
    '4/5 1/1 1/2',
    {
      imports: [`import stylex from '@stylexjs/unplugin'`],
      plugins: ['stylex.vite()'],
      test: { teardownTimeout: 1500 },
      lines: { 2: 1, 4: 1, 5: 1, 6: 0, 8: 1 },
    },
  ),
  'key-that-a-compiler-moves-behind-its-neighbour': counts(
    'a.jsx',
    text(
      'export const row = (a, b) => (',
      '  <li',
      '    key={a ? 1 : 2}',
      '    title={[b].map(',
      '      c => c ? 3 : 4)}',
      '  />',
      ')',
    ),
    'code.row(true, true); code.row(false, true)',
    '3/3 2/2 3/4',
    { files: { 'tsconfig.json': tsconfig({ jsx: 'react-jsx' }) }, vite: { esbuild: { jsx: 'automatic' } } },
  ),
  'chain-in-a-cast-under-a-plugin-that-may-see-no-counters': counts(
    'a.ts',
    'export const pick = (a: any, b: any, c: any) => ((a || b) as number) || c\n',
    'code.pick(1)',
    '2/2 1/1 2/4',
    ownPlugin(`return { code: code + ';', map: null }`),
  ),
  'values-that-a-plugin-works-out-count-where-they-were-passed': counts(
    'a.js',
    text(
      'export function one(stops) {',
      '  var a = css(1)',
      '  if (stops) return',
      '  var b = css(2)',
      '  return 1',
      '}',
      'var c = css(3) // last',
    ),
    'code.one(true)',
    '4/6 1/1 1/2',
    {
      ...ownPlugin(`return { code: code.replace(/var . = css.../g, ' '.repeat(14)), map: null }`),
      lines: { 2: 1, 3: 1, 4: 0, 5: 0, 7: 1 },
    },
  ),
  'module-that-a-plugin-replaces-has-not-run': counts('a.js', 'export const db = connect()\n', '', '0/1 0/0 0/0', {
    ...ownPlugin(`return { code: 'export {}', map: null }`),
    output: /\[uncounted-code\]/,
  }),
  'condition-that-a-plugin-removes-has-not-run': counts(
    'a.js',
    'export const both = a => [a && 1]\n',
    'code.both(1)',
    '2/2 1/1 0/2',
    {
      ...ownPlugin(`return { code: code.replace('a && 1', '     1'), map: null }`),
      output: /\[uncounted-code\].*src\/a\.js:1,/,
    },
  ),
  'minified-build': {
    base: {
      'src/a.js': text(
        'export function run(check, act) {',
        '  check()',
        '  act()',
        `  return 'done'`,
        '}',
        'export function each(rows, act) {',
        '  for (const row of rows) {',
        '    if (row.skip) continue',
        '    for (const cell of row) act(cell)',
        '  }',
        '}',
      ),
    },
    prepare: 'esbuild src/a.js --minify --sourcemap --format=esm --outdir=lib',
    files: {
      'a.test.js': testing(
        `import { each, run } from './lib/a.js'`,
        `expect(() => run(null)).toThrow(); each([{ skip: true }])`,
      ),
    },
    coverage: { include: ['lib/*.js'] },
    expect: {
      files: { 'src/a.js': { lines: { 2: 1, 3: 0, 4: 0, 9: 0 }, branches: [0, 2] } },
      output: /uncounted-code.*a\.js:8/,
    },
  },
  'build-for-an-old-target': {
    base: {
      'src/a.ts': text(
        'export const next = async (n: number) => n + 1',
        'export class A {',
        '  static size = Number(1)',
        '  #make = () => 1',
        '}',
        'export namespace N { export const one = () => 1 }',
      ),
    },
    prepare: 'esbuild src/a.ts --target=es2016 --sourcemap --format=esm --outdir=lib',
    files: { 'a.test.js': testing(`import { A, next } from './lib/a.js'`, 'await next(1); new A()') },
    coverage: { include: ['lib/*.js'] },
    expect: { files: { 'src/a.ts': { statements: [5, 7], functions: [1, 3] } }, output: /^(?![^]*warning \[)/ },
  },
  'ordinary-code-reaches-plugins-without-counters': {
    files: {
      'src/a.ts': text(
        'export enum Size { Small }',
        'export class A {',
        '  constructor(readonly size = Size.Small) {}',
        '}',
      ),
      'src/cold.ts': 'export const cold = (): number => 1\n',
      'a.test.js': testing(`import { A } from './src/a'`, 'new A()'),
    },
    plugins: [
      `{ name: 'vite:spy', transform(code, id) {
        if (/src.cold/.test(id) || code.includes('cov_')) console.log('SEEN', id) } }`,
    ],
    expect: {
      files: { 'src/a.ts': { functions: [1, 1], branches: [1, 1] }, 'src/cold.ts': { statements: [0, 2] } },
      output: /^(?![^]*SEEN)/,
    },
  },
  'joined-template-literals-are-no-missing-map': {
    files: {
      'src/a.ts': text(
        'export const help = () =>',
        ...['first', 'second', 'third'].map(word => `  \`${word} a b c d e f\` +`),
        '  `last g h i j k l`',
      ),
      'a.test.js': testing(`import { help } from './src/a'`, 'help()'),
    },
    coverage: { istanbul: { sourceOnly: false } },
    expect: { output: /^(?![^]*missing-source-map)/ },
  },
})
