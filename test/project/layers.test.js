import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { repository } from './support/hosts.js'

const eslint = new ESLint({ cwd: repository })

async function isRefused(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  return messages.some(({ ruleId }) => ruleId === 'no-restricted-syntax')
}

test.each([
  ['src/model/a.ts', `import '../syntax/node'`, false],
  ['src/model/a.ts', `import './ratio'`, false],
  ['src/model/a.ts', `import '../display/format'`, true],
  ['src/model/a.ts', `import type { Patch } from '../patch/measure'`, true],
  ['src/model/a.ts', `export * from '../patch/measure'`, true],
  ['src/model/a.ts', `type A = import('../patch/measure').Patch`, true],
  ['src/model/a.ts', `await import('../patch/measure')`, true],
  ['src/model/a.ts', `import '../index'`, true],
  ['src/patch/a.ts', `import '../merge/validate'`, true],
  ['src/subprocesses/child/a.ts', `import '../ticket'`, false],
  ['src/subprocesses/child/a.ts', `import '../../report/markdown'`, true],
  ['src/runtime/a.ts', `import 'node:fs'`, true],
  ['src/per-test/in-worker.ts', `import '../runtime/store'`, false],
  ['src/per-test/in-worker.ts', `import './tests-file'`, true],
  ['src/loose.ts', '', true],
  ['src/unplaced/a.ts', '', true],
])('the lint rule for layers: %s with %s is refused: %s', async (file, code, refused) => {
  expect(await isRefused(file, code)).toBe(refused)
})
