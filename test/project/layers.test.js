import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { ESLint } from 'eslint'
import { globSync } from 'tinyglobby'
import { expect, test } from 'vitest'
import { repository } from '../support/hosts.js'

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

const sources = globSync('src/**/*.{ts,tsx}', { cwd: repository, absolute: true })
const textOf = file => readFileSync(file, 'utf8')

test('no file imports itself, directly or through others', () => {
  const importsOf = file =>
    Array.from(textOf(file).matchAll(/(?:from |import\()'(\.[^']+)'/g), ([, path]) =>
      resolve(dirname(file), path),
    ).flatMap(path => sources.filter(source => source.replace(/\.tsx?$/, '') === path))
  const imports = new Map(sources.map(file => [file, importsOf(file)]))
  function isInCircle(file) {
    const reached = new Set(imports.get(file))
    for (const other of reached) imports.get(other).forEach(next => reached.add(next))
    return reached.has(file)
  }
  expect([...imports.values()].flat().length).toBeGreaterThan(sources.length)
  expect(sources.filter(isInCircle)).toEqual([])
})

test('no two exported types have the same name', () => {
  const names = sources.flatMap(file => textOf(file).match(/(?<=^export (interface|type|class) )\w+/gm) ?? [])
  expect(names).toContain('Variant')
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([])
})
