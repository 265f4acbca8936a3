import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect } from 'vitest'
import { withDirectoryLock } from '../../../src/output/directory/lock.ts'
import { digest } from '../../../src/platform/support/files.ts'
import { code, signCalled, signProject, test, untilWritten } from '../../support/harness.js'

test('a second writer waits for the first, but not for one that died', async ({ create }) => {
  const { root } = create({})
  const order = []
  const write = name => withDirectoryLock(root, async () => order.push(name, await setTimeout(100, name)))
  await Promise.all([write('first'), withDirectoryLock(root, () => order.push('second'))])
  expect(order).toEqual(['first', 'first', 'second'])

  const lock = join(tmpdir(), `vitest-istanbul-${digest(root)}.lock`)
  expect(await withDirectoryLock(root, () => readFileSync(lock, 'utf8'))).toBe(String(process.pid))
  expect(existsSync(lock)).toBe(false)
  writeFileSync(lock, String(spawnSync('true').pid))
  expect(
    await Promise.race([withDirectoryLock(root, () => 'taken'), setTimeout(60_000, 'waited', { ref: false })]),
  ).toBe('taken')
})

/** Each of these runs writes the file `near` shortly before it comes to the lock. */
const NEAR = `writeFileSync('near', '')`
const STEPS = {
  clean: { plugins: [`{ name: 'near', configureVitest: () => ${NEAR} }`] },
  write: { coverage: { clean: false }, test: { reporters: [code(`{ onCoverage: () => ${NEAR} }`)] } },
}

test.concurrent.for(Object.keys(STEPS))(
  'a run does not %s a directory that another holds',
  async (step, { create }) => {
    const project = create({
      ...STEPS[step],
      imports: [`import { writeFileSync } from 'node:fs'`],
      files: { ...signProject, 'coverage/other.txt': '' },
    })
    let run
    await withDirectoryLock(project.path('coverage'), async () => {
      run = project.run()
      await untilWritten(project, 'near', run)
      // A run that waits gives no sign of it. This is the time for one that does not wait to show itself.
      await setTimeout(1500)
      expect(readdirSync(project.path('coverage'))).toEqual(['other.txt'])
    })
    expect(await run).toMatchObject({ exit: 0 })
    expect(project.coverage()).toEqual({ 'src/a.ts': signCalled(0, 1) })
    expect(project.exists('coverage/other.txt')).toBe(step === 'write')
  },
)

test('two runs at once do not mix', async ({ create }) => {
  const project = create({ fixture: 'three-files', coverage: { reporter: ['json', 'lcovonly', 'text-lcov'] } })
  const [first, second] = await Promise.all([project.run(['t1']), project.run(['t2'])])
  expect([first, second].map(({ exit, output }) => [exit, ...output.match(/^DA:.*/gm)])).toEqual([
    [0, 'DA:2,1', 'DA:3,0', 'DA:5,1'],
    [0, 'DA:2,1', 'DA:3,1', 'DA:5,0'],
  ])
  expect(project.read('coverage/lcov.info')).toContain(`DA:3,${project.coverage()['src/a.ts'].lines[3]}`)
})
