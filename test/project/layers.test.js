import { readFileSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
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
  ['src/record/model/a.ts', `import '../../syntax/parsing/node'`, false],
  ['src/record/model/a.ts', `import './ratio'`, false],
  ['src/record/model/a.ts', `import '../../output/wording/format'`, true],
  ['src/record/model/a.ts', `import type { Patch } from '../../judge/patch/measure'`, true],
  ['src/record/model/a.ts', `export * from '../../judge/patch/measure'`, true],
  ['src/record/model/a.ts', `type A = import('../../judge/patch/measure').Patch`, true],
  ['src/record/model/a.ts', `await import('../../judge/patch/measure')`, true],
  ['src/record/model/a.ts', `import '../../index'`, true],
  ['src/cli/a.ts', `import '../provider/options'`, true],
  ['src/measure/subprocesses/child/a.ts', `import '../../collect/measurement'`, false],
  ['src/measure/subprocesses/child/a.ts', `import '../../../output/reports/markdown'`, true],
  ['src/platform/runtime/a.ts', `import 'node:fs'`, true],
  ['src/measure/per-test/in-worker.ts', `import '../../platform/runtime/store'`, false],
  ['src/measure/per-test/in-worker.ts', `import './tests-file'`, true],
  ['src/loose.ts', '', true],
  ['src/unplaced/a.ts', '', true],
])('the lint rule for layers: %s with %s is refused: %s', async (file, code, refused) => {
  expect(await isRefused(file, code)).toBe(refused)
})

const sources = globSync('src/**/*.{ts,tsx}', { cwd: repository, absolute: true })
const textOf = file => readFileSync(file, 'utf8')

const importsOf = file =>
  Array.from(textOf(file).matchAll(/(?:from |import\()'(\.[^']+)'/g), ([, path]) =>
    resolve(dirname(file), path),
  ).flatMap(path => sources.filter(source => source.replace(/\.tsx?$/, '') === path))

test.for([
  ['file', file => file],
  [
    'folder of a group',
    file => /src\/[^/]+\/[^/]+\//.exec(relative(repository, file).replace(/^src\/mutate\//, '$&all/'))?.[0] ?? file,
  ],
])('no %s imports itself through others', ([, unitOf]) => {
  const imports = new Map(sources.map(file => [unitOf(file), new Set()]))
  for (const file of sources)
    for (const unit of importsOf(file).map(unitOf)) if (unit !== unitOf(file)) imports.get(unitOf(file)).add(unit)
  function isInCircle(unit) {
    const reached = new Set(imports.get(unit))
    for (const other of reached) imports.get(other).forEach(next => reached.add(next))
    return reached.has(unit)
  }
  expect([...imports.values()].flatMap(units => [...units]).length).toBeGreaterThan(imports.size)
  expect([...imports.keys()].filter(isInCircle)).toEqual([])
})

test('no two exported types have the same name', () => {
  const names = sources.flatMap(file => textOf(file).match(/(?<=^export (interface|type|class) )\w+/gm) ?? [])
  expect(names).toContain('Variant')
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([])
})
