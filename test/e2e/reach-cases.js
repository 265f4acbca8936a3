// What Istanbul alone does not see.
import { tested, testing, text, untested } from './case-parts.js'

const shortCircuits = { istanbul: { shortCircuits: true } }
const optional = {
  'src/a.js': text('export function name(user, seen) {', '  seen.name ??= user', '  return user?.name', '}'),
  'a.test.js': testing(`import { name } from './src/a.js'`, `expect(name({ name: 'x' }, { name: 1 })).toBe('x')`),
}
const halfOfFour = { statements: [2, 2], branches: [2, 4] }
const forV8 = { ...tested, 'src/a.js': `${tested['src/a.js']}/* v8 ignore next */\n${untested}` }

const subprocesses = { istanbul: { subprocesses: true } }

export default {
  'command-run-as-a-child-process': {
    files: {
      'src/cli.js': text(
        'const name = process.argv[2]',
        'if (name) {',
        `  console.log('hi ' + name)`,
        '} else {',
        `  console.log('hi')`,
        '}',
      ),
      'a.test.js': testing(
        `import { execFileSync } from 'node:child_process'`,
        `expect(String(execFileSync(process.execPath, ['src/cli.js', 'you']))).toBe('hi you\\n')`,
      ),
    },
    coverage: subprocesses,
    expect: { files: { 'src/cli.js': { lines: { 1: 1, 2: 1, 3: 1, 5: 0 }, branches: [1, 2] } } },
  },
  'source-loaded-with-require': {
    files: {
      'src/a.cjs': text('exports.sign = function (n) {', '  if (n < 0) return -1', '  return 1', '}'),
      'a.test.js': testing(
        `import { createRequire } from 'node:module'`,
        `expect(createRequire(import.meta.url)('./src/a.cjs').sign(2)).toBe(1)`,
      ),
    },
    coverage: subprocesses,
    expect: { files: { 'src/a.cjs': { statements: [3, 4], functions: [1, 1], branches: [1, 2] } } },
  },
  'optional-chain-and-logical-assignment': {
    files: optional,
    coverage: shortCircuits,
    expect: { files: { 'src/a.js': halfOfFour } },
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
  'hint-written-for-the-v8-provider': {
    files: forV8,
    coverage: { istanbul: { v8Hints: true } },
    expect: { files: { 'src/a.js': { statements: [1, 1], functions: [1, 1] } } },
  },
  'hint-for-the-v8-provider-that-is-not-read': {
    files: { ...forV8, 'src/b.js': forV8['src/a.js'], 'src/c.js': `/* istanbul ignore next */\n${forV8['src/a.js']}` },
    expect: {
      files: { 'src/a.js': { functions: [1, 2] } },
      output: /unread-v8-hints\] .* src\/a\.js, src\/b\.js\. Set/,
    },
  },
}
