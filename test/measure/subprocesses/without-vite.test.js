// With `viteModuleRunner: false`, Node loads the tests and the sources by itself.
import { expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { hosts, sign, signCalled, test } from '../../support/harness.js'
import { newerNode } from '../../support/hosts.js'

const withVi = imports => `import { vi } from 'vitest'\n${imports}`
const FILES = {
  'src/a.ts': sign,
  'src/mocked.ts': sign,
  'src/spied.ts': sign,
  'src/untested.ts': sign,
  'src/child.js': 'process.exitCode = 0\n',
  'src/old.cjs': 'exports.one = () => {\n  return 1\n}\n',
  'src/own.ts': `${sign}if (import.meta.vitest) import.meta.vitest.test('in source', () => void sign(-1))\n`,
  'a.test.ts': `import { execFileSync } from 'node:child_process'
    import { expect, test } from 'vitest'
    import { sign } from './src/a.ts'
    import { one } from './src/old.cjs'
    test('negative', () => expect(sign(-one())).toBe(-1))
    test('positive', () => expect(sign(2)).toBe(1))
    test('child', () => void execFileSync(process.execPath, ['src/child.js']))`,
  'mocks.test.ts': testing(
    withVi(`import { sign } from './src/mocked.ts'\nimport * as spied from './src/spied.ts'
      vi.mock('./src/mocked.ts', () => ({ sign: () => 7 }))\nvi.mock('./src/spied.ts', { spy: true })`),
    'expect([sign(1), spied.sign(1)]).toEqual([7, 1])',
  ),
}

test.for(hosts.filter(host => host !== 'v3'))(
  'the figures are those that Vite gives, on %s',
  async (host, { create }) => {
    const options = { experimental: { viteModuleRunner: false }, includeSource: ['src/own.ts'] }
    const project = create({ host, files: FILES, test: options, coverage: { istanbul: { perTest: true } } })
    const native = await project.measure([], { node: newerNode })
    expect(project.output).not.toContain('warning [')
    expect(native).toMatchObject({
      'src/a.ts': signCalled(1, 1),
      'src/mocked.ts': signCalled(0, 0),
      'src/spied.ts': signCalled(0, 1),
      'src/child.js': { lines: { 1: 0 } },
      'src/old.cjs': { lines: { 2: 1 } },
    })
    expect(JSON.parse((await project.cli(['who', 'src/a.ts:3', '--json'])).stdout)).toMatchObject([
      { name: 'negative' },
    ])
    project.configure({ test: { includeSource: options.includeSource } })
    expect(native).toEqual(await project.measure([], { node: newerNode }))

    project.configure({ test: { ...options, pool: 'threads' }, coverage: { istanbul: { subprocesses: true } } })
    expect(await project.measure([], { node: newerNode })).toEqual({
      ...native,
      'src/child.js': expect.objectContaining({ lines: { 1: 1 } }),
    })
  },
)
