import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { traitsOf } from '../../src/platform/vitest/version.ts'
import { resolveOptions } from '../../src/provider/options.ts'
import { code, hosts, sign, signCalled, signProject, spec, test } from '../support/harness.js'
import { startRepository } from '../support/repository.js'

describe.each(hosts)('%s', host => {
  test.for(['custom', 'besideUpstream'])('way in: %s', async (way, { create }) => {
    const project = create({ host, way, files: signProject, coverage: { istanbul: { perTest: true } } })
    expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(0, 1) })
    expect(project.exists('coverage/tests.json')).toBe(true)
    expect(project.output).not.toMatch(/mixed versions/i)
  })

  test('the plugin does nothing without --coverage, and respects v8', async ({ create }) => {
    const untouched = spec('sign', `expect(String(sign)).not.toContain('cov_')`)
    const project = create({ host, files: { ...signProject, 'a.test.ts': untouched } })
    expect([(await project.vitest(['run'])).exit, project.exists('coverage')]).toEqual([0, false])
    await project.measure(['--coverage.provider=v8'])
    expect(project.output).toContain('Coverage enabled with v8')
  })

  test("the provider has upstream's members", async ({ create }) => {
    const script = `import { createVitest } from 'vitest/node'
      const vitest = await createVitest('test', { watch: false, coverage: { enabled: true } })
      await vitest.start()
      const provider = vitest.coverageProvider
      const file = process.cwd() + '/src/b.js'
      const map = { version: 3, sources: [file], sourcesContent: ['a()'], names: [], mappings: 'AAAA' }
      const { code } = provider.onFileTransform('a()', file, { getCombinedSourcemap: () => map })
      provider.instrumenter.instrumentSync('a(); b()', file)
      console.log('MEMBERS', JSON.stringify([
        provider.name, Object.getPrototypeOf(provider.constructor).name, code.includes('__VITEST_COVERAGE__'),
        provider.instrumenter.lastFileCoverage().s,
        provider.testExclude.shouldInstrument(file), provider.createCoverageMap().files(),
        (await provider.parseConfigModule('vitest.config.js')).exports.default.$type,
      ]))
      await vitest.close()`
    const { output } = await create({ host, files: { ...signProject, 'members.js': script } }).node(['members.js'])
    expect(JSON.parse(output.match(/MEMBERS (.*)/)[1])).toEqual([
      'istanbul',
      'BaseCoverageProvider',
      true,
      { 0: 0, 1: 0 },
      true,
      [],
      'object',
    ])
  })

  const tree = {
    ...signProject,
    'a.test.ts': `import '../outside'\nimport './lib/used'\n${spec('sign', 'sign(1)')}`,
    '../outside.ts': sign,
    'lib/used.ts': sign,
    'src/untested.ts': sign,
    'src/old/legacy.js': 'export class A { skip() { return 1 } }',
    'src/types.d.ts': 'export type A = 1',
    'dist/built.js': 'export const a = 1',
  }
  test.for([
    { include: code('undefined'), ...(host === 'v3' && { extension: ['.ts'] }) },
    {
      include: ['**/src/**', '**/outside.ts'],
      exclude: ['**/untested.ts'],
      allowExternal: true,
      excludeAfterRemap: true,
      ignoreClassMethods: ['skip'],
    },
    ...(host === 'v3' ? [{ all: false }] : []),
  ])('selects the files that upstream does: %j', async (coverage, { create }) => {
    const [ours, upstream] = await Promise.all(
      ['plugin', 'upstream'].map(way => create({ host, way, files: tree, coverage }).measure()),
    )
    expect(ours).toEqual(upstream)
    expect(ours['src/a.ts']).toEqual(signCalled(0, 1))
  })

  test('--changed narrows the report as upstream does', async ({ create }) => {
    const [ours, upstream] = await Promise.all(
      ['plugin', 'upstream'].map(way => {
        const project = create({ host, way, files: { ...signProject, 'src/same.ts': sign, 'src/edited.ts': sign } })
        startRepository(project.root)
        project.write({ 'src/a.ts': `${sign}\n`, 'src/edited.ts': `${sign}\n` })
        return project.measure(['--changed'])
      }),
    )
    expect(Object.keys(ours)).toEqual(['src/a.ts', 'src/edited.ts'])
    expect(ours).toEqual(upstream)
  })

  test("thresholds give upstream's messages and exit code", async ({ create }) => {
    const thresholds = { 'lines': 90, 'statements': -1, 'perFile': true, 'src/a.*': { 100: true } }
    const files = { ...signProject, 'src/untested.ts': sign }
    const results = await Promise.all(
      ['plugin', 'upstream'].map(way => create({ host, way, files, coverage: { thresholds } }).run()),
    )
    const [ours, upstream] = results.map(({ exit, output }) => [exit, output.match(/ERROR.*/g)])
    expect(ours).toEqual(upstream)
    expect(ours[1]).toContain('ERROR: Uncovered statements (3) exceed global threshold (1) for src/untested.ts')
  })

  test('autoUpdate changes the numbers and nothing else', async ({ create }) => {
    const config = (lines, statements) =>
      '\uFEFFimport { istanbul } from "vitest-istanbul/plugin";\r\n\r\n// é\r\nexport default {\r\n\tplugins: ' +
      `[ istanbul() ],\r\n\ttest: { coverage: { provider: 'istanbul', include: ['src/**'],\r\n` +
      `\t\tthresholds: {autoUpdate:true,  lines : ${lines}, /* keep */\r\n\t\t\t'src/**': { "statements": ` +
      `${statements}, functions: 100 } } } }\r\n}`
    const project = create({ host, files: { ...signProject, 'vitest.config.js': config(10, -5) } })
    await project.measure()
    expect(project.read('vitest.config.js')).toBe(config(66.66, -1))
  })

  test.skipIf(host === 'v3')("a user's own instrumenter", async ({ create }) => {
    const instrumenter = code('options => createInstrumenter({ ...options, esModules: true, produceSourceMap: true })')
    const imports = [`import { createInstrumenter } from 'istanbul-lib-instrument'`]
    const files = {
      'src/untested.ts': sign,
      'embeds.test.ts': spec(
        'sign',
        `expect(sign && Object.values(globalThis.__VITEST_COVERAGE__)[0]).toHaveProperty('statementMap')`,
      ),
    }
    const project = create({
      host,
      fixture: 'three-files',
      files,
      imports,
      coverage: { instrumenter },
      test: { isolate: false },
    })
    for (const run of ['cold', 'warm'])
      expect(await project.measure(), run).toEqual({
        'src/a.ts': signCalled(1, 2),
        'src/untested.ts': signCalled(0, 0),
      })
  })

  test('options come from the command line, and bad ones stop the run before any test', async ({ create }) => {
    const project = create({ host, files: signProject })
    await project.measure([
      '--coverage.istanbul.engine=oxc',
      '--coverage.istanbul.perTest',
      '--coverage.istanbul.sourceOnly=false',
    ])
    expect(project.exists('coverage/tests.json')).toBe(true)
    for (const [flag, message] of [
      ['istanbul.engin=oxc', /coverage\.istanbul\.engin is not an option.*engine/],
      ['reporter=lvoc', /Unknown coverage reporter "lvoc".*lcov/],
    ]) {
      const { exit, output } = await project.run([`--coverage.${flag}`])
      expect(output).toMatch(message)
      expect([exit, output.includes('a.test.ts'), project.exists('coverage/tests.json')]).toEqual([1, false, true])
    }
  })

  test('an include that matches nothing gets a warning', async ({ create }) => {
    const project = create({ host, files: signProject, coverage: { include: ['source/**'] } })
    expect((await project.run()).output).toMatch(/\[include-matches-nothing\].*source\/\*\*/)
  })
})

test('takeCoverage keeps its shape for a test that calls it, and for a module that wraps it', async ({ create }) => {
  const hits = `{ s: { 0: 1, 2: 1 }, f: { 0: 1 }, b: { 0: [0, 1] } }`
  const calling =
    `sign(2)\nexpect(Object.values((await import('vitest-istanbul')).takeCoverage())).toMatchObject([${hits}])\n` +
    'sign(-1)'
  const direct = create({ files: { ...signProject, 'a.test.ts': spec('sign', calling) } })
  const wrapper = `import own from 'vitest-istanbul'
    export default { ...own, takeCoverage(options) {
      const taken = own.takeCoverage(options)
      for (const { s } of Object.values(taken)) s[1] = 7
      return taken
    } }`
  const wrapped = create({
    way: 'custom',
    files: { ...signProject, 'wrapper.js': wrapper },
    coverage: { customProviderModule: './wrapper.js' },
  })
  const [own, changed] = await Promise.all([direct.measure(), wrapped.measure()])
  expect([own['src/a.ts'], changed['src/a.ts'].lines]).toEqual([signCalled(1, 0), { 2: 1, 3: 7, 5: 1 }])
})

test('clean, reportOnFailure and silence', async ({ create }) => {
  const project = create({
    files: {
      ...signProject,
      'a.test.ts': spec('sign', 'expect(sign(1)).toBe(0)'),
      'coverage/old.txt': '',
      'src/draft.ts': '(',
    },
  })
  await project.run(['--coverage.clean=false'])
  expect([project.exists('coverage/old.txt'), project.exists('coverage/coverage-final.json')]).toEqual([true, false])
  const { output } = await project.run([
    '--coverage.reportOnFailure',
    '--coverage.istanbul.silence=file-does-not-compile',
  ])
  expect([project.exists('coverage/old.txt'), project.coverage()]).toEqual([false, { 'src/a.ts': signCalled(0, 1) }])
  expect(output).not.toContain('draft.ts')
})

test.for([
  [{ engine: 'swc' }, "coverage.istanbul.engine must be one of 'babel', 'oxc'"],
  [{ sourceOnly: 'yes' }, 'coverage.istanbul.sourceOnly must be true or false'],
  [{ patch: { thresholds: { lines: 101 } } }, 'coverage.istanbul.patch.thresholds.lines must be a percentage'],
  [{ patch: { thresholds: { perFile: 1 } } }, 'coverage.istanbul.patch.thresholds.perFile is not an option'],
  [{ patch: 'main' }, 'coverage.istanbul.patch must be true, false or an object'],
  [{ mergeWith: [1] }, 'coverage.istanbul.mergeWith[0] must be a non-empty string'],
  [{ mapPath: '/ci' }, 'coverage.istanbul.mapPath must have the form from=to'],
  [{ silence: ['typo'] }, 'coverage.istanbul.silence[0] must be one of'],
  [true, 'coverage.istanbul must be an object'],
])('refuses %j', ([options, message]) => {
  expect(() => resolveOptions(options)).toThrow(message)
})

test.each(['2.1.9', '3.1.4', '6.0.0'])('refuses Vitest %s', version => {
  expect(() => traitsOf(version)).toThrow(`Vitest ${version} is not supported`)
})

test('a plain run loads no feature that is off', async ({ create }) => {
  const listing = `import { appendFileSync } from 'node:fs'
    import { registerHooks } from 'node:module'
    registerHooks({ load: (url, context, next) => (appendFileSync('loaded.txt', url + '\\n'), next(url, context)) })`
  const project = create({ files: { ...signProject, 'list.js': listing } })
  await project.measure([], { env: { NODE_OPTIONS: '--import ./list.js' } })
  const dist = join(project.install, 'node_modules/vitest-istanbul/dist')
  const loaded = project.read('loaded.txt')
  const filesWith = definition =>
    readdirSync(dist).filter(
      name => name.endsWith('.js') && readFileSync(join(dist, name), 'utf8').includes(definition),
    )
  const isLoaded = definition => filesWith(definition).map(name => loaded.includes(`/dist/${name}`))

  expect(isLoaded('class Measurement ')).toEqual([true])
  for (const name of ['Baselines', 'Incremental', 'MergedInputs', 'SubprocessRun', 'Git', 'Trials'])
    expect(isLoaded(`class ${name} `), name).toEqual([false])
  for (const name of ['whatRan', 'markdownSummary', 'annotations', 'explorerData', 'testsJson', 'mergeBlobs'])
    expect(isLoaded(`function ${name}(`), name).toEqual([false])
})
