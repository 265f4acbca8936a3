// A later Vitest may move what this package reads beyond its public interface.
import { expect } from 'vitest'
import { hosts, signProject, test } from '../../support/harness.js'

const namingVitest = purpose => ({
  exit: 1,
  output: expect.stringMatching(new RegExp(`Vitest \\d\\.\\d+\\.\\d+ has no .* needs ${purpose}`)),
})

test.for(hosts)('perTest stops when workers do not announce their tests, on %s', async (host, { create }) => {
  const setup = `Object.defineProperty(globalThis.__vitest_worker__, 'current', { value: undefined, writable: true })`
  const project = create({
    host,
    files: { ...signProject, 'setup.js': setup },
    test: { setupFiles: ['setup.js'] },
    coverage: { istanbul: { perTest: true } },
  })
  expect(await project.run()).toMatchObject(namingVitest('for perTest'))
})

test('a missing field stops the run', async ({ create }) => {
  const forget = `{ name: 'forget',
    configureVitest: ({ vitest }) => void delete vitest.constructor.prototype.initializeGlobalSetup }`
  const project = create({ files: signProject, plugins: [forget], coverage: { istanbul: { incremental: true } } })
  expect(await project.run()).toMatchObject(namingVitest('for incremental runs'))
})

test("a blob keeps its notes whatever the reporter's class is called", async ({ create }) => {
  const rename =
    `vitest.reporters.forEach(reporter => Object.defineProperty(reporter.constructor, 'name', { value: ` + `'a' }))`
  const project = create({
    files: { ...signProject, 'rename.js': `export const setup = ({ vitest }) => ${rename}` },
    test: { globalSetup: 'rename.js' },
  })
  await project.run(['--reporter=blob', '--outputFile=blob.json'])
  expect(project.read('blob.json')).toContain('vitestIstanbul')
})
