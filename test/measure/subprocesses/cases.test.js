import { gate, testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const subprocesses = { istanbul: { subprocesses: true } }

runCases({
  'barrel-and-decorated-method-in-a-build': {
    base: {
      'README.md': '',
      '.gitignore': 'lib\nnode_modules\n',
    },
    committed: {
      'src/index.ts': `export * from './status.js'\n`,
      'src/status.ts': 'export enum Status { Ok }\n',
      'src/cli.ts': text(
        `import { Status } from './index.js'`,
        'const log = (method: any, _: any) => method',
        'class Job {',
        '  @log',
        '  run() {',
        '    return Status.Ok',
        '  }',
        '}',
        'new Job().run()',
      ),
    },
    prepare: 'tsc src/cli.ts --target es2022 --sourceMap --outDir lib --typeRoots none --skipLibCheck',
    files: {
      'a.test.js': testing(
        `import { execFileSync } from 'node:child_process'`,
        `execFileSync(process.execPath, ['lib/cli.js'])`,
      ),
    },
    coverage: { istanbul: { ...gate({ 100: true }).istanbul, subprocesses: true } },
    expect: { files: { 'src/cli.ts': { functions: [2, 2] } } },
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
  'child-that-takes-node-options-from-an-env-file': {
    files: {
      'first.cjs': 'globalThis.ready = true\n',
      '.env.child': 'NODE_OPTIONS=--require ./first.cjs\n',
      'src/cli.cjs': 'console.log(globalThis.ready)\n',
      'a.test.js': testing(
        `import { execFileSync } from 'node:child_process'`,
        `expect(String(execFileSync(process.execPath, ['--env-file=.env.child', 'src/cli.cjs']))).toBe('true\\n')`,
      ),
    },
    coverage: { istanbul: { subprocesses: true } },
    expect: { files: { 'src/cli.cjs': { statements: [1, 1] } } },
  },
})
