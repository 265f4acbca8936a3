import { setTimeout } from 'node:timers/promises'
import { expect } from 'vitest'
import { signCalled, signProject, spec, test } from '../support/harness.js'

test('a crashed worker and Ctrl-C do not spoil the next run', async ({ create }) => {
  const project = create({
    files: { ...signProject, 'b.test.ts': spec('sign', `sign(-1)\nprocess.kill(process.pid, 'SIGKILL')`) },
  })
  expect((await project.run()).exit).toBe(1)

  project.write({
    'b.test.ts': spec(
      'sign',
      `sign(-1)
      ;(await import('node:fs')).writeFileSync('started', '')
      await new Promise(done => setTimeout(done, 3000))`,
    ),
  })
  const interrupted = project.run()
  while (!project.exists('started')) await setTimeout(20)
  interrupted.child.kill('SIGINT')
  await interrupted

  project.remove('b.test.ts')
  expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(0, 1) })
})
