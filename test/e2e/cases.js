// Small projects, each with the result that a user expects. `src/**` is the coverage include.
import { sign, signCalled, signLines, signProject, spec } from '../support/harness.js'

const savedAs = text => ({
  files: { ...signProject, 'src/a.ts': text },
  expect: { files: { 'src/a.ts': signCalled(0, 1) } },
})

export default {
  'plain-run': {
    files: { 'src/a.ts': sign, 'src/untested.ts': sign, 'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)') },
    expect: {
      files: {
        'src/a.ts': signCalled(0, 1),
        'src/untested.ts': { statements: [0, 3], functions: [0, 1], branches: [0, 2] },
      },
    },
  },
  'threshold-missed': {
    files: signProject,
    coverage: { thresholds: { branches: 90 } },
    expect: { exit: 1, output: /Coverage for branches \(50%\) does not meet global threshold \(90%\)/ },
  },
  'shared-worker-counts-once': {
    files: {
      'src/a.ts': sign,
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
      'b.test.ts': spec('sign', 'expect(sign(-2)).toBe(-1)'),
      'c.test.ts': spec('sign', 'expect(sign(3)).toBe(1)'),
    },
    test: { isolate: false, fileParallelism: false },
    expect: { files: { 'src/a.ts': { lines: { 2: 3, 3: 1, 5: 2 } } } },
  },
  'module-evaluated-twice': {
    files: {
      'src/a.ts': sign,
      'a.test.ts': spec('sign', `sign(2)\nvi.resetModules()\nexpect((await import('./src/a')).sign(-2)).toBe(-1)`),
    },
    expect: { files: { 'src/a.ts': { lines: { 2: 2, 3: 1, 5: 1 } } } },
  },
  'class-field-keeps-its-name': {
    files: {
      'src/a.js': 'export class Box {\n  open = () => 1\n  static Lid = class {}\n}\n',
      'a.test.ts': spec('Box', `expect([new Box().open.name, Box.Lid.name]).toEqual(['open', 'Lid'])`),
    },
    expect: {},
  },
  'default-argument-keeps-its-name': {
    files: {
      'src/a.js': 'export function label(format = () => 1) {\n  return format.name\n}\n',
      'a.test.ts': spec('label', `expect(label()).toBe('format')`),
    },
    expect: {},
  },
  'function-sent-to-another-realm': {
    files: {
      'src/a.js': 'export const double = (n, by = 2) => n > 0 ? n * by : 0\n',
      'a.test.ts': spec(
        'double',
        `const vm = await import('node:vm')\nexpect(vm.runInNewContext('(' + double + ')(4)')).toBe(8)`,
      ),
    },
    expect: {},
  },
  'source-shadows-globalThis': {
    files: {
      'src/a.js': 'const globalThis = { own: true }\nexport function own() {\n  return globalThis.own\n}\n',
      'a.test.ts': spec('own', 'expect(own()).toBe(true)'),
    },
    expect: { files: { 'src/a.js': { statements: [2, 2] } } },
  },
  'plain-hint-in-typescript': {
    files: {
      'src/a.ts': ['export function sign(n: number) {', '  /* istanbul ignore if */', ...signLines.slice(1)].join('\n'),
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    expect: { files: { 'src/a.ts': { statements: [2, 2] } } },
  },
  'hints-inside-expressions': {
    files: {
      'src/a.ts': [
        'export function pick(a?: string) {',
        `  const name = a ?? /* istanbul ignore next */ 'none'`,
        '  return name ? name : /* istanbul ignore next */ null',
        '}',
      ].join('\n'),
      'a.test.ts': spec('pick', `expect(pick('x')).toBe('x')`),
    },
    expect: { files: { 'src/a.ts': { branches: [2, 2] } } },
  },
  'enum-is-not-a-function': {
    files: {
      'src/a.ts': sign,
      'src/level.ts': 'export enum Level {\n  Low,\n  High,\n}\n',
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    coverage: { istanbul: { sourceOnly: true } },
    expect: { files: { 'src/level.ts': { functions: [0, 0], branches: [0, 0] } } },
  },
  'saved-with-bom-and-crlf': savedAs(`\uFEFF${signLines.join('\r\n')}`),
  'saved-with-bare-cr': savedAs(signLines.join('\r')),
  'untested-file-does-not-parse': {
    files: {
      'src/a.ts': sign,
      'src/draft.ts': 'export function (\n',
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    expect: { files: { 'src/a.ts': signCalled(0, 1) }, output: /draft\.ts/ },
  },
  'reports-directory-removed-mid-run': {
    files: {
      'src/a.ts': sign,
      'a.test.ts': spec(
        'sign',
        `sign(2)\nconst fs = await import('node:fs')\nfs.rmSync('coverage', { recursive: true, force: true })\n` +
          `expect(fs.existsSync('coverage')).toBe(false)`,
      ),
    },
    expect: { files: { 'src/a.ts': signCalled(0, 1) } },
  },
  'reports-directory-holds-sources': {
    files: signProject,
    coverage: { reportsDirectory: 'src' },
    expect: { exit: 1, output: /reportsDirectory/, keeps: ['src/a.ts'] },
  },
}
