// Records are what one run leaves for the next, so these runs are incremental. No file changes between them.
import { expect } from 'vitest'
import { signCalled, signProject, spec, test, untilWritten } from '../support/harness.js'
import { incrementally, runAndList } from '../support/incremental.js'
import { startRepository } from '../support/repository.js'

const ENDING = `sign(-1)
  if (process.env.END === 'crash') process.kill(process.pid, 'SIGKILL')
  if (process.env.END === 'never') {
    ;(await import('node:fs')).writeFileSync('../started', '')
    await new Promise(() => {})
  }`

function interruptible(create) {
  const files = { ...signProject, 'b.test.ts': spec('sign', ENDING) }
  const project = create(incrementally({ files, test: { testTimeout: 60_000 } }))
  startRepository(project.root)
  return project
}

async function expectWholeRun(project) {
  const { exit, output, ran } = await runAndList(project)
  expect(exit, output).toBe(0)
  expect(ran).toContain('b.test.ts')
  expect(project.coverage()).toEqual({ 'src/a.ts': signCalled(1, 1) })
}

test('a crashed worker loses its own hits only, and does not spoil the next run', async ({ create }) => {
  const project = interruptible(create)
  const { exit, output } = await project.run([], { env: { END: 'crash' } })
  expect([exit, output]).toEqual([1, expect.stringContaining('Worker exited unexpectedly')])
  expect(project.coverage()).toEqual({ 'src/a.ts': signCalled(0, 1) })
  await expectWholeRun(project)
})

test('Ctrl-C ends a run without a report, and does not spoil the next one', async ({ create }) => {
  const project = interruptible(create)
  project.write({ 'coverage/coverage-final.json': '{}' })
  const run = project.run([], { env: { END: 'never' } })
  await untilWritten(project, '../started', run)
  run.child.kill('SIGINT')
  const { exit, output } = await run
  expect(exit, output).toBe(130)
  expect(project.exists('coverage/coverage-final.json')).toBe(false)
  await expectWholeRun(project)
})
