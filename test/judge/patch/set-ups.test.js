// A gate that was configured either judges the whole change, or says why not.
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { gate, one, tested, testing, text, untested } from '../../support/case-parts.js'
import { code, hosts, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

const failing = message => ({ exit: 1, output: expect.stringMatching(message) })
const IDLE = /\[options-have-no-effect\].*/g

describe.each(hosts)('%s', host => {
  test.skipIf(host === 'v3')(
    'coverage.changed narrows the report, in shards too, and the gate sees what ran outside it',
    async ({ create }) => {
      const project = create({ host, files: tested, coverage: { changed: true, ...gate() } })
      const { commit } = startRepository(project.root)
      project.write({
        'src/ran.js': one,
        'src/b.js': untested,
        'src/index.js': `export * from './ran.js'\n`,
        'b.test.js': testing(`import { one } from './src'`, 'one()'),
      })
      commit()
      project.write({ 'src/a.js': one.replace('1', '0 + 1') })
      const findings = () => [Object.keys(project.coverage()), project.json('coverage/patch.json').lines]

      expect(await project.run()).toMatchObject(failing('src/b.js:2'))
      expect(findings()).toEqual([['src/a.js'], { covered: 2, total: 3 }])
      for (const shard of ['1/2', '2/2']) await project.run(['--shard', shard, '--reporter=blob'])
      expect(await project.run(['--merge-reports'])).toMatchObject(failing('src/b.js:2'))
      expect(findings()).toEqual([['src/a.js'], { covered: 2, total: 3 }])
      expect(project.json('coverage/patch.json').partial).toBeUndefined()
    },
  )

  const packages = Object.fromEntries(
    ['a', 'b'].flatMap(name => Object.entries(tested).map(([file, content]) => [`packages/${name}/${file}`, content])),
  )
  const projects = ['a', 'b'].map(name => ({ test: { name, root: `packages/${name}` } }))

  test('--project does not hide the changes in other projects', async ({ create }) => {
    const project = create({
      host,
      files: packages,
      test: { projects },
      coverage: { ...gate(), include: ['**/src/**'] },
    })
    startRepository(project.root)
    project.write({ 'packages/b/src/b.js': untested })
    expect(await project.run(['--project=a'])).toMatchObject(
      failing(/Only the tests of --project a ran[^]*packages\/b\/src\/b\.js:2/),
    )
  })

  test('a selection that matches nothing fails the gate, with its cause', async ({ create }) => {
    const project = create({
      host,
      files: packages,
      test: { projects },
      coverage: { ...gate(), include: ['packages/*/src/**'] },
    })
    startRepository(project.root)
    expect(await project.run(['--coverage.include=source/**'])).toMatchObject(
      failing(/cannot be judged.*source.*matches no file/),
    )
  })

  test("options in a project's config get a warning, unless it inherits them", async ({ create }) => {
    const own = { coverage: gate({ lines: 50 }) }
    const files = {
      ...tested,
      'shared.js': `export default ${JSON.stringify({ coverage: { istanbul: { perTest: true } } })}`,
      'vitest.file.config.js': `export default ${JSON.stringify({ test: { name: 'file', ...own } })}`,
      'vitest.sharing.config.js':
        `import shared from './shared.js'\nexport default { test: { name: ` + `'sharing', ...shared } }`,
    }
    const projects = [
      { extends: true, test: { name: 'heir' } },
      { test: { name: 'inline', ...own } },
      'vitest.*.config.js',
    ]
    const project = create({ host, files, test: { projects }, coverage: { istanbul: { perTest: true } } })
    await project.measure()
    expect(project.output.match(IDLE)).toEqual([expect.stringContaining('the project "inline", "file" has no effect')])
    expect(project.json('coverage/checks.json').checks.filter(({ status }) => status === 'not judged')).toMatchObject([
      { name: 'project:inline' },
      { name: 'project:file' },
    ])
  })

  test("the plugin in a project's config alone gets one warning", async ({ create }) => {
    const projects = ['a', 'b'].map(name => ({ plugins: [code('istanbul()')], test: { name } }))
    const imports = [`import { istanbul } from 'vitest-istanbul/plugin'`]
    const project = create({
      host,
      way: 'upstream',
      imports,
      files: tested,
      test: { projects },
      coverage: { provider: code('undefined') },
    })
    expect((await project.run()).output.match(IDLE)).toEqual([
      expect.stringContaining("stands only in a project's config"),
    ])
    expect((await project.vitest(['run'])).output).not.toMatch(IDLE)
  })

  test('another provider is announced with projects too, and not without our options', async ({ create }) => {
    const project = create({
      host,
      files: tested,
      test: { projects: [{ test: { name: 'a' } }] },
      coverage: { provider: 'v8' },
    })
    expect((await project.run()).output).not.toMatch(IDLE)
    expect((await project.run(['--coverage.istanbul.patch'])).output.match(IDLE)).toHaveLength(1)
  })

  test.for(['alias', 'custom'])('a bare flag keeps the thresholds without the plugin: %s', async (way, { create }) => {
    const project = create({ host, way, files: tested, coverage: gate() })
    startRepository(project.root)
    project.write({ 'src/b.js': untested })
    expect(await project.run(['--coverage.istanbul.patch'])).toMatchObject(failing('does not meet threshold'))
  })

  test('after a filtered run, the patch and who say that the data is partial', async ({ create }) => {
    const project = create({
      host,
      fixture: 'three-files',
      coverage: { istanbul: { perTest: true, patch: { base: 'main' } } },
    })
    startRepository(project.root)
    project.write({ 'src/a.ts': project.read('src/a.ts').replace('-1', '-1 + 0') })
    for (const [args, why] of [
      [['t1'], 'only 1 of 3 test files ran'],
      [['-t', 'of 2'], 'a filter or an .only left tests out'],
    ]) {
      await project.measure(args)
      expect([project.json('coverage/patch.json').partial, project.output]).toEqual([
        why,
        expect.stringContaining(`partial, as ${why}`),
      ])
      const { output } = await project.cli(['who', 'src/a.ts:3'])
      expect([output.includes(why), output.includes('No test ran')]).toEqual([true, false])
    }
    await project.run(['--shard=1/3', '--reporter=blob'])
    await project.measure(['--merge-reports'])
    expect(project.json('coverage/patch.json').partial).toBe('only 1 of 3 test files ran')
    await project.measure()
    expect(project.output).not.toContain('partial')
  })

  test.for([
    [true, 'only 1 of 3 test files ran'],
    [false, undefined],
  ])('a watch rerun with cleanOnRerun: %s', async ([cleanOnRerun, partial], { create }) => {
    const script = text(
      `import { resolve } from 'node:path'`,
      `import { startSession } from './session.js'`,
      'const { vitest, step, finish } = await startSession()',
      `await step('', () => vitest.start())`,
      `await step('', () => vitest.rerunFiles([resolve('t1.test.ts')]))`,
      'await finish()',
    )
    const istanbul = { perTest: true, patch: { base: 'main' } }
    const project = create({
      host,
      fixture: ['three-files', 'watch'],
      files: { 'rerun.js': script },
      coverage: { cleanOnRerun, istanbul },
    })
    startRepository(project.root)
    expect(await project.node(['rerun.js'])).toMatchObject({ exit: 0 })
    expect(['patch', 'tests'].map(name => project.json(`coverage/${name}.json`).partial)).toEqual([partial, partial])
  })
})

test.for([
  [
    {
      way: 'upstream',
      imports: [`import { istanbul } from 'vitest-istanbul/plugin'`],
      plugins: ['istanbul({ patch: true })'],
    },
    'test.coverage.istanbul',
  ],
  [{ coverage: { patch: true } }, 'Move it to coverage.istanbul.patch.'],
  [{ coverage: { thresholds: { patch: { lines: 90 } } } }, 'Move it to coverage.istanbul.patch.thresholds.'],
])('options in the wrong place are refused: %j', async ([options, place], { create }) => {
  const { exit, output } = await create({ files: tested, ...options }).run()
  expect([exit, output.includes('a.test.js'), output]).toEqual([1, false, expect.stringContaining(place)])
})

test("annotations stand on the lines of the pull request's head", async ({ create }) => {
  const body = text(
    'export function two() {',
    ...Array.from({ length: 9 }, (_, index) => `  String(${index})`),
    '  return 2',
    '}',
  )
  const project = create({
    files: { ...tested, 'src/b.js': body },
    coverage: { ...gate(), reporter: ['github-actions'] },
  })
  const { git, commit } = startRepository(project.root)
  project.write({ 'src/b.js': body.replace('return 2', 'return 3') })
  commit()
  git('checkout', 'main')
  git('mv', 'src/b.js', 'src/moved.js')
  project.write({ 'src/moved.js': `// one\n// two\n${body}` })
  commit()
  git('checkout', '--detach')
  git('merge', '--no-ff', 'work')

  const env = { GITHUB_BASE_REF: 'main', GITHUB_REF: 'refs/pull/1/merge', GITHUB_SHA: git('rev-parse', 'HEAD') }
  const { output } = await project.run([], { env })
  expect(output).toContain('::warning file=src/b.js,line=11,endLine=11,')
  expect(output).toContain(`${join('src', 'moved.js')}:13`)
})
