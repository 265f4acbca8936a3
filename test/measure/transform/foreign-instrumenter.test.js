import { expect } from 'vitest'
import { code, test } from '../../support/harness.js'

test("perTest works with a user's own instrumenter, and shortCircuits refuses one", async ({ create }) => {
  const instrumenter = code('options => createInstrumenter({ ...options, esModules: true, produceSourceMap: true })')
  const imports = [`import { createInstrumenter } from 'istanbul-lib-instrument'`]
  const project = create({ fixture: 'three-files', imports, coverage: { instrumenter, istanbul: { perTest: true } } })
  await project.measure()
  expect((await project.cli(['who', 'src/a.ts:3'])).stdout).toBe('t2.test.ts > sign of -2\n')
  const refused = await project.run(['--coverage.istanbul.shortCircuits'])
  expect(refused).toMatchObject({ exit: 1, output: expect.stringContaining('Remove coverage.instrumenter') })
})
