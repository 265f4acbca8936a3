import { testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const subprocesses = { istanbul: { subprocesses: true } }

runCases({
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
})
