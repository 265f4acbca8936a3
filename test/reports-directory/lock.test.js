import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect } from 'vitest'
import { withDirectoryLock } from '../../src/reports-directory/lock.ts'
import { digest } from '../../src/support/files.ts'
import { test } from '../support/harness.js'

test('a second writer waits for the first, but not for one that died', async ({ create }) => {
  const { root } = create({})
  const order = []
  const write = name => withDirectoryLock(root, async () => order.push(name, await setTimeout(100, name)))
  await Promise.all([write('first'), withDirectoryLock(root, () => order.push('second'))])
  expect(order).toEqual(['first', 'first', 'second'])

  writeFileSync(join(tmpdir(), `vitest-istanbul-${digest(root)}.lock`), String(spawnSync('true').pid))
  expect(
    await Promise.race([withDirectoryLock(root, () => 'taken'), setTimeout(60_000, 'waited', { ref: false })]),
  ).toBe('taken')
})

test('two runs at once do not mix', async ({ create }) => {
  const project = create({ fixture: 'three-files', coverage: { reporter: ['json', 'lcovonly', 'text-lcov'] } })
  const [first, second] = await Promise.all([project.run(['t1']), project.run(['t2'])])
  expect([first, second].map(({ exit, output }) => [exit, ...output.match(/^DA:.*/gm)])).toEqual([
    [0, 'DA:2,1', 'DA:3,0', 'DA:5,1'],
    [0, 'DA:2,1', 'DA:3,1', 'DA:5,0'],
  ])
  expect(project.read('coverage/lcov.info')).toContain(`DA:3,${project.coverage()['src/a.ts'].lines[3]}`)
})
