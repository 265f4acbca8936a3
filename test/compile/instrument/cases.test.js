import { halfOfFour, optional, shortCircuits, testing, text } from '../../support/case-parts.js'
import { spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'class-field-keeps-its-name': {
    files: {
      'src/a.js': 'export class Box {\n  open = () => 1\n  static Lid = class {}\n}\n',
      'a.test.ts': spec('Box', `expect([new Box().open.name, Box.Lid.name]).toEqual(['open', 'Lid'])`),
    },
    expect: { files: { 'src/a.js': { statements: [2, 3], functions: [0, 1] } } },
  },
  'default-argument-keeps-its-name': {
    files: {
      'src/a.js': 'export function label(format = () => 1) {\n  return format.name\n}\n',
      'a.test.ts': spec('label', `expect(label()).toBe('format')`),
    },
    expect: { files: { 'src/a.js': { statements: [1, 2], functions: [1, 2], branches: [1, 1] } } },
  },
  'function-sent-to-another-realm': {
    files: {
      'src/a.js': 'export const double = (n, by = 2) => n > 0 ? n * by : 0\n',
      'a.test.ts': spec(
        'double',
        `const vm = await import('node:vm')\nexpect(vm.runInNewContext('(' + double + ')(4)')).toBe(8)`,
      ),
    },
    // The copy in the other realm has no counters to add to.
    expect: { files: { 'src/a.js': { statements: [1, 2], functions: [0, 1], branches: [0, 3] } } },
  },
  'source-shadows-globalThis': {
    files: {
      'src/a.js': 'const globalThis = { own: true }\nexport function own() {\n  return globalThis.own\n}\n',
      'a.test.ts': spec('own', 'expect(own()).toBe(true)'),
    },
    expect: { files: { 'src/a.js': { statements: [2, 2] } } },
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
  'short-circuits-that-the-compiler-lowers': host => ({
    files: {
      'src/a.ts': optional['src/a.js'],
      'src/b.ts': optional['src/a.js'],
      'a.test.js': optional['a.test.js'].replace('a.js', 'a.ts'),
    },
    vite: { [host === 'v3' ? 'esbuild' : 'oxc']: { target: 'es2019' } },
    coverage: shortCircuits,
    expect: { files: { 'src/a.ts': halfOfFour, 'src/b.ts': { statements: [0, 2], branches: [0, 4] } } },
  }),
})
