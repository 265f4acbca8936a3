import { expect } from 'vitest'
import { cart, fn, untestedSource } from '../../support/cart.js'
import { testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

test.for(hosts)('gates are judged without a run of tests, on %s', async (host, { create }) => {
  const logging = { 'log.test.js': testing(`import fs from 'node:fs'`, `fs.appendFileSync('../ran.log', 'x')`) }
  const project = create({ host, files: { ...cart, ...logging }, coverage: { reporter: ['record'] } })
  startRepository(project.root)
  project.write(untestedSource('mine'))
  expect((await project.run()).exit).toBe(0)
  const check = flag => project.cli(['check', 'coverage', `--coverage.${flag}`])
  expect((await check('thresholds.lines=50')).exit).toBe(0)
  expect(await check('istanbul.patch.thresholds.lines=100')).toMatchObject({
    exit: 1,
    output: expect.stringMatching(/src\/mine\.js:\d/),
  })
  expect(project.read('../ran.log')).toBe('x')

  project.write({ 'src/cart.js': fn('add', 'n + 2') + fn('refund', 'n - 1') })
  expect(await check('thresholds.lines=50')).toMatchObject({ exit: 1, output: expect.stringContaining('src/cart.js') })
})
