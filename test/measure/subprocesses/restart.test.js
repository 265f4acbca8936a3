import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test('subprocesses follows a restart of Vitest', async ({ create }) => {
  const script = `import { createVitest } from 'vitest/node'
    for (const run of [1, 2]) {
      const vitest = await createVitest('test', { watch: false, coverage: { enabled: true } })
      await vitest.start()
      await vitest.close()
    }`
  const setup = `import { execFileSync } from 'node:child_process'
    export default () => void execFileSync(process.execPath, ['src/b.js'])`
  const project = create({
    files: { ...signProject, 'src/b.js': 'console.log(1)\n', 'setup.js': setup, 'twice.js': script },
    test: { globalSetup: 'setup.js' },
    coverage: { istanbul: { subprocesses: true } },
  })
  expect(await project.node(['twice.js'])).toMatchObject({ exit: 0 })
  expect(project.coverage()['src/b.js'].lines).toEqual({ 1: 1 })
})
