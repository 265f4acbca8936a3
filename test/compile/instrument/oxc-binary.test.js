import { expect } from 'vitest'
import { signCalled, signProject, test } from '../../support/harness.js'

test('the oxc engine loads no Babel, and falls back when its binary is missing', async ({ create }) => {
  const reportLoaded = `process.on('exit', () =>
    console.log('BABEL', Object.keys(require.cache).some(path => /@babel|lib-instrument/.test(path))))`
  const hideBinary = `const Module = require('module'), resolve = Module._resolveFilename
    Module._resolveFilename = (name, ...rest) =>
      resolve(name.replace('@oxc-parser/binding', '@oxc-parser/absent'), ...rest)`
  const project = create({
    files: { ...signProject, 'loaded.cjs': reportLoaded, 'hide.cjs': hideBinary },
    coverage: { istanbul: { engine: 'oxc' } },
  })
  await project.measure(['--no-cache'], { env: { NODE_OPTIONS: '-r ./loaded.cjs', DEBUG: 'vitest:coverage' } })
  expect(project.output).toMatch(/parse: \d+ ms[^]*BABEL false/)
  expect(project.output).not.toContain('BABEL true')

  project.remove('node_modules/.vitest-cache')
  expect(await project.measure(['--no-cache'], { env: { NODE_OPTIONS: '-r ./hide.cjs' } })).toEqual({
    'src/a.ts': signCalled(0, 1),
  })
  expect(project.output).toContain('[oxc-unavailable]')
})
