import { sign, signCalled, spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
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
})
