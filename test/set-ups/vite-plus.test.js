import { join } from 'node:path'
import { expect } from 'vitest'
import { signCalled, signProject, test } from '../support/harness.js'

function vpTest(create, way) {
  const imports = [`import { defineConfig } from 'vite-plus'`]
  const project = create({ host: 'tools', way, files: signProject, imports, wrap: 'defineConfig' })
  project.write({ 'vite.config.js': project.read('vitest.config.js') })
  project.remove('vitest.config.js')
  return { project, done: project.node([join(project.install, 'node_modules/vite-plus/bin/vp'), 'test', '--coverage']) }
}

test('Vite+ takes the plugin', async ({ create }) => {
  const { project, done } = vpTest(create, 'plugin')
  const { exit, output } = await done
  expect(exit, output).toBe(0)
  expect(project.coverage()).toEqual({ 'src/a.ts': signCalled(0, 1) })
})

test("Vite+ refuses the install under upstream's name, in the words that docs/install.md quotes", async ({
  create,
}) => {
  expect((await vpTest(create, 'alias').done).output).toMatch('A coverage provider must match the test runner version')
})
