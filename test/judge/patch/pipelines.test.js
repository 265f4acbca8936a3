// The gates in whole pipelines. Which commit each service gives is tested in platform/git/base.
import { describe, expect } from 'vitest'
import { applyRemedy, fetchOf, jobOf, onGitHub, shell } from '../../support/clones.js'
import { signProject, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

const untested = name => ({ [`src/${name}.js`]: `export function ${name}(n) {\n  return n * 2\n}\n` })
const CLONE = 'git clone -q $URL .'

/** `main` has untested code of other people's, and `work` adds `src/mine.js`. */
function withChange(create, patch = { thresholds: { lines: 100 } }) {
  const project = create({ files: { ...signProject, ...untested('theirs') }, coverage: { istanbul: { patch } } })
  Object.assign(project, startRepository(project.root))
  project.write(untested('mine'))
  project.commit()
  const [main, work] = project.git('rev-parse', 'main', 'work').split('\n')
  return Object.assign(project, { main, work })
}

function expectOwnCodeBlamed({ exit, output }, base) {
  expect([exit, output]).toEqual([1, expect.stringContaining('src/mine.js:2')])
  expect(output).not.toContain('theirs')
  expect(output).toContain(`Patch coverage against ${base}`)
}

describe.concurrent('the patch gate', () => {
  test("in GitHub's merge queue", async ({ create }) => {
    const project = withChange(create)
    const cwd = jobOf(project.root, fetchOf('work', 2))
    const env = onGitHub(cwd, 'merge_group', { merge_group: { base_sha: project.main, base_ref: 'refs/heads/main' } })
    expectOwnCodeBlamed(await project.run([], { cwd, env }), "main (the merge queue's base")
  })

  test('fails when pull_request_target checks out the base, and so does mutate', async ({ create }) => {
    const project = withChange(create)
    const cwd = jobOf(project.root, fetchOf('main:refs/remotes/origin/main', 1))
    const event = { pull_request: { base: { ref: 'main', sha: project.main }, head: { sha: project.work } } }
    const env = onGitHub(cwd, 'pull_request_target', event, { GITHUB_BASE_REF: 'main' })
    for (const { exit, output } of [await project.run([], { cwd, env }), await project.cli(['mutate'], { cwd, env })])
      expect([exit, output]).toEqual([1, expect.stringContaining('pull_request_target event, the base branch is')])
  })

  test.for([
    { TF_BUILD: 'True', SYSTEM_PULLREQUEST_TARGETBRANCH: 'refs/heads/develop' },
    { JENKINS_URL: 'http://localhost/', CHANGE_TARGET: 'develop' },
  ])('follows the target branch with %j', async (env, { create }) => {
    const project = withChange(create)
    shell(project.root, 'git branch develop main; git checkout -q --orphan new; git commit -qm new; git branch -M main')
    const cwd = jobOf(project.root, `${CLONE}; git checkout -q work`)
    expectOwnCodeBlamed(await project.run([], { cwd, env }), `origin/develop (${Object.keys(env)[1]}`)
  })

  test('does not take a local main that holds the change', async ({ create }) => {
    const project = withChange(create, { base: 'main', thresholds: { lines: 100 } })
    const cwd = jobOf(project.root, 'git clone -q --branch=main $URL .; git merge -q origin/work')
    const env = { DRONE: 'true', DRONE_BUILD_EVENT: 'pull_request', DRONE_TARGET_BRANCH: 'main' }
    expectOwnCodeBlamed(await project.run([], { cwd, env }), 'origin/main')
  })

  test('judges what was pushed to main, and nothing without an earlier commit', async ({ create }) => {
    const project = withChange(create)
    project.git('branch', '-M', 'main')
    const cwd = jobOf(project.root, CLONE)
    const push = before => ({ cwd, env: onGitHub(cwd, 'push', { before }, { GITHUB_REF: 'refs/heads/main' }) })
    expectOwnCodeBlamed(await project.run([], push(project.main)), 'main (before the push')
    const { exit, output } = await project.run([], push('0'.repeat(40)))
    expect([exit, output]).toEqual([0, expect.stringContaining('? Patch coverage: not judged')])
    expect((await project.cli(['mutate', '--max-survivors=0'], push(''))).output).toContain('Mutants: not judged')
  })

  test("blames none of main's code in a fork that is behind, or during a merge", async ({ create }) => {
    const project = withChange(create)
    project.git('checkout', 'main')
    const cwd = jobOf(
      project.root,
      `${CLONE}; git remote add upstream $URL; git checkout -qb own; git commit -qm own --allow-empty`,
    )
    project.git('merge', 'work')
    shell(cwd, 'git fetch -q upstream; git merge -q --no-commit upstream/main')
    const { exit, output } = await project.run([], { cwd })
    expect([exit, output]).toEqual([0, expect.stringMatching(/against upstream\/main .*\nNothing to measure/)])
  })

  test('names a remedy that works in a shallow clone, also for maxLost', async ({ create }) => {
    const project = withChange(create, false)
    const cwd = jobOf(project.root, 'git clone -q --depth=1 $URL .')
    const run = () => project.run(['--coverage.istanbul.baseline.maxLost=0'], { cwd, env: { CHANGE_TARGET: 'main' } })
    const failed = await run()
    expect([failed.exit, failed.output]).toEqual([1, expect.stringContaining('✗ Lost coverage: failed')])
    applyRemedy(cwd, failed.output)
    const { exit, output } = await run()
    expect([exit, output]).toEqual([0, expect.stringContaining('? Lost coverage: not judged')])
  })

  test('tolerate passes a few lines with misses, and still lists them', async ({ create }) => {
    const project = withChange(create, { thresholds: { lines: 90, branches: 90 }, tolerate: 3 })
    project.write({ ...untested('more'), ...untested('most') })
    const passed = await project.run()
    expect([passed.exit, passed.output]).toEqual([0, expect.stringMatching(/Lines with misses: 3,[^]*src\/mine\.js:2/)])
    expect(project.json('coverage/checks.json').checks.at(-1).figures[0]).toMatchObject({ value: 0, status: 'passed' })

    // A covered line with a missed arm counts, and the `if` before a missed line does not.
    const edit = 'if (n === 9)\n    throw n\n  return n ? 1 : 0'
    project.write({ 'src/a.ts': signProject['src/a.ts'].replace('return 1', edit) })
    const failed = await project.run()
    expect([failed.exit, failed.output]).toEqual([1, expect.stringContaining('5 lines have misses where 3 may')])
  })
})
