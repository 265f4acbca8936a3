import { describe, expect } from 'vitest'
import { applyRemedy } from '../../support/clones.js'
import { gate, one, tested, testing, untested } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { writeFiles } from '../../support/project.js'
import { gitIn, startRepository } from '../../support/repository.js'

/** A project with the submodule `src/lib` on `main`, all of whose code is tested. */
function withSubmodule(create) {
  const project = create({
    files: { ...tested, 'b.test.js': testing(`import { one } from './src/lib/b.js'`, 'one()') },
    coverage: gate(),
  })
  writeFiles(project.path('../lib'), { 'b.js': one })
  const origin = startRepository(project.path('../lib'))
  const git = gitIn(project.root)
  git('init', '-b', 'main')
  git('-c', 'protocol.file.allow=always', 'submodule', 'add', `file://${project.path('../lib')}`, 'src/lib')
  return { project, origin, inside: gitIn(project.path('src/lib')), ...startRepository(project.root) }
}

const missed = project => project.json('coverage/patch.json').files['src/lib/b.js'].uncoveredLines

describe.concurrent('the patch gate in a submodule', () => {
  test('measures an edit, and then its commit', async ({ create }) => {
    const { project, inside, commit } = withSubmodule(create)
    project.write({ 'src/lib/b.js': one + untested })
    expect(await project.run()).toMatchObject({ exit: 1 })
    expect(missed(project)).toEqual([4, 5, 6])

    inside('commit', '-am', 'more')
    commit()
    expect(await project.run()).toMatchObject({ exit: 1 })
    expect(missed(project)).toEqual([4, 5, 6])
  })

  test('sees no change in one that has moved', async ({ create }) => {
    const { project, git } = withSubmodule(create)
    git('mv', 'src/lib', 'src/moved')
    project.remove('b.test.js')
    expect(await project.run()).toMatchObject({ exit: 0, output: expect.stringMatching('Nothing to measure') })
  })

  test('takes one that replaces a folder for new', async ({ create }) => {
    const project = create({ files: { ...tested, 'src/lib/old.js': one }, coverage: gate() })
    const { git } = startRepository(project.root)
    writeFiles(project.path('../lib'), { 'b.js': untested })
    startRepository(project.path('../lib'))
    git('rm', '-r', 'src/lib')
    git('-c', 'protocol.file.allow=always', 'submodule', 'add', `file://${project.path('../lib')}`, 'src/lib')
    expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringMatching('src/lib/b.js:2') })
  })

  test("names one that lacks the base's commit", async ({ create }) => {
    const { project, origin, git, commit } = withSubmodule(create)
    writeFiles(project.path('../lib'), { 'b.js': one + untested })
    origin.commit()
    project.remove('src/lib')
    git('clone', '--depth=1', `file://${project.path('../lib')}`, 'src/lib')
    commit()
    const { output } = await project.run()
    expect(output).toMatch(/\[changed-file-not-measured\] .*src\/lib.*git -C src\/lib fetch/)
    expect(output).toMatch('Not measured, as the submodule lacks the commit that the base has: src/lib')
    applyRemedy(project.root, output)
    expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringMatching('src/lib/b.js:4-6') })
  })
})

test("git's refusal of another user's repository comes with its remedy", async ({ create }) => {
  const project = create({ files: tested, coverage: { istanbul: { ...gate().istanbul, incremental: true } } })
  startRepository(project.root)
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1', HOME: project.parent, GIT_CONFIG_NOSYSTEM: '1' }
  const { output } = await project.run([], { env })
  expect(output).toMatch(/All had to run: .*dubious ownership.*--add safe\.directory/)
  expect(output).toMatch(/ERROR: coverage\.istanbul\.patch: .*--add safe\.directory/)
})
