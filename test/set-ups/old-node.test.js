import { join } from 'node:path'
import { expect } from 'vitest'
import { testing } from '../support/case-parts.js'
import { test } from '../support/harness.js'
import { hostDirectory } from '../support/hosts.js'

test('a child on Node 16 runs as it would, and is named as not counted', async ({ create }) => {
  const node = JSON.stringify(join(hostDirectory('tools'), 'node_modules/node/bin/node'))
  const project = create({
    files: {
      'src/cli.js': 'console.log(process.version.slice(0, 3), process.env.NODE_OPTIONS)\n',
      'a.test.js': testing(
        `import { execFileSync } from 'node:child_process'`,
        `expect(String(execFileSync(${node}, ['src/cli.js']))).toBe('v16 undefined\\n')`,
      ),
    },
    coverage: { istanbul: { subprocesses: true } },
  })
  expect((await project.measure())['src/cli.js'].statements).toEqual([0, 1])
  expect(project.output).toMatch(/\[uncounted-code\].*src\/cli\.js runs on Node 16/)
})
