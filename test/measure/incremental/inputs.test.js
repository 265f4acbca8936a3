// Inputs of a test that are no module of its own. An incremental run has to notice each.
import { execFileSync, spawn } from 'node:child_process'
import { chmodSync, symlinkSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { code, hosts, test } from '../../support/harness.js'
import { repository } from '../../support/hosts.js'
import { ADD, edit, expectExactRun, expectRun, HALF, math, OTHER } from '../../support/incremental-checks.js'
import { recorded } from '../../support/incremental.js'

const FS = `import * as fs from 'node:fs'`

describe.concurrent.each(hosts)('%s', host => {
  test('what a config loads into the environment is a setting, whichever file it is from', async ({ create }) => {
    const files = {
      '.gitignore': 'secret',
      'secret/values': 'SETTING=a',
      [OTHER]: testing('', `expect(process.env.SETTING).toBe('a')`),
    }
    const project = await recorded(create(math({ host, files, imports: [`process.loadEnvFile('secret/values')`] })))
    await expectRun(project, [])
    project.write({ 'secret/values': 'SETTING=b' })
    const results = await expectExactRun(project, [ADD, HALF, OTHER], 'the variable SETTING changed')
    expect(results.failed).toEqual([OTHER])
  })

  test('what plugins read belongs to the modules that it shapes', async ({ create }) => {
    const plugin = `(value => ({ name: 'inline', buildStart() { value = readFileSync('gen/value.txt', 'utf8') },
      transform: code => code.includes('INLINED') ? { code: code.replace('INLINED', value), map: null } : null }))()`
    const files = {
      '.gitignore': 'gen',
      'gen/value.txt': '1',
      'gen/_colours.scss': '$main: red;',
      'look.scss': `@use './gen/colours';\np { color: colours.$main }`,
      'inlined.test.js': testing('', 'expect(INLINED).toBe(1)'),
      'sass.test.js': testing(`import css from './look.scss?inline'`, `expect(css).toContain('red')`),
    }
    const options = {
      host,
      files,
      imports: [`import { readFileSync } from 'node:fs'`],
      plugins: [plugin],
      test: { css: true },
    }
    const project = await recorded(create(math(options)))
    await expectRun(project, [])
    project.write({ 'gen/value.txt': '2', 'gen/_colours.scss': '$main: blue;' })
    const failed = ['inlined.test.js', 'sass.test.js']
    expect(await expectExactRun(project, failed, 'look.scss changed')).toMatchObject({ failed })
  })

  test('so does what a plugin puts into a virtual module, or into a module that has its counters', async ({
    create,
  }) => {
    const replace = file => `code => code.includes('FROM_${file}')
      ? { code: code.replace('FROM_${file}', readFileSync('${file}', 'utf8')), map: null } : null`
    const virtual = `{ name: 'virtual', resolveId: id => (id === 'virtual:a' ? '\\0a' : null),
      load: id => (id === '\\0a' ? 'export default FROM_a' : null), transform: ${replace('a')} }`
    const late = `{ name: 'late', enforce: 'post', transform: { order: 'post', handler: ${replace('b')} } }`
    const files = {
      'a': '1',
      'b': '1',
      'src/b.js': 'export default FROM_b',
      'a.test.js': testing(`import a from 'virtual:a'`, 'expect(a).toBe(1)'),
      'b.test.js': testing(`import b from './src/b.js'`, 'expect(b).toBe(1)'),
    }
    const options = math(
      { host, files, imports: [`import { readFileSync } from 'node:fs'`], plugins: [virtual, late] },
      { ignore: 'a' },
    )
    const project = await recorded(create(options))
    project.write({ a: '2' })
    expect(await expectRun(project, ['a.test.js'], 'the module a changed')).toMatchObject({ exit: 1 })
    project.write({ b: '2' })
    const { results } = await expectRun(project, ['a.test.js', ADD, 'b.test.js', HALF], 'the plugin late may read it')
    expect(results.failed).toEqual(['a.test.js', 'b.test.js'])
  })

  test.for(['forks', 'threads'])(
    'reads by an environment, and through its copy of fs, in %s',
    async (pool, { create }) => {
      const environment = `import extra from 'fs-extra'
      export default { name: 'own', ${host === 'v3' ? 'transformMode' : 'viteEnvironment'}: 'ssr',
        setup: () => ((globalThis.early = extra.readFileSync('early.txt', 'utf8')), { teardown() {} }) }`
      const files = {
        'environment.js': environment,
        'early.txt': 'a',
        'late.json': '1',
        'late.test.js': testing(`import extra from 'fs-extra'`, `expect(await extra.readJson('late.json')).toBe(1)`),
        'flags.test.js': testing('', `expect(process.execArgv.join()).not.toContain('observer')`),
      }
      const project = await recorded(create(math({ host, files, test: { pool, environment: './environment.js' } })))
      project.write({ 'late.json': '2' })
      const all = [ADD, 'flags.test.js', HALF, 'late.test.js']
      // Vitest 3 starts a process or thread of its own to load an environment.
      if (host === 'v3') return expect(await expectRun(project, all, 'it starts a process')).toMatchObject({ exit: 1 })
      expect(await expectRun(project, ['late.test.js'], 'late.json changed')).toMatchObject({ exit: 1 })
      project.write({ 'early.txt': 'b' })
      await expectRun(project, all, 'early.txt changed')
    },
  )
})

test.for(hosts.filter(host => host !== 'v3'))('type tests run alone, on %s', async (host, { create }) => {
  const compilerOptions = {
    allowJs: true,
    module: 'preserve',
    skipLibCheck: true,
    noEmit: true,
    types: [],
    lib: ['es5'],
  }
  const files = {
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src', '*.test-d.ts'] }),
    'add.test-d.ts': `import { add } from './src/math.js'\ndeclare const test: Function\ntest('t', () => add(1, 2))`,
  }
  const typecheck = { enabled: true, checker: join(repository, 'node_modules/.bin/tsc') }
  const project = await recorded(create(math({ host, files, test: { typecheck } })))
  edit(project, 'export', '// A note.\nexport')
  await expectRun(project, ['add.test-d.ts'], 'run 1 of 3')
})

describe.concurrent('on one version', () => {
  test('a key of provide counts, whatever it is called and holds', async ({ create }) => {
    const provide = { api: code(`{ coverage: new Set([process.env.VALUE]) }`) }
    const project = await recorded(create(math({ test: { provide } })))
    await expectRun(project, [ADD, HALF], 'the option provide changed', [], { env: { VALUE: 'b' } })
  })

  test('data that a config imports counts by its effects', async ({ create }) => {
    const manifest = (version, timeout = 999) => ({
      'package.json': JSON.stringify({ type: 'module', version, timeout }),
    })
    const options = {
      files: { ...manifest('1.0.0'), 'allowed.json': '[]', [OTHER]: testing('', `expect('VERSION').toMatch(/^1/)`) },
      imports: [
        `import manifest from './package.json' with { type: 'json' }`,
        `import allowed from './allowed.json' with { type: 'json' }`,
      ],
      plugins: [
        `{ name: 'version', transform: code => ({ code: code.replace('VERSION', manifest.version), map: null }) }`,
      ],
      test: {
        testTimeout: code('manifest.timeout'),
        onUnhandledError: code('error => !allowed.includes(error.message)'),
      },
    }
    const project = await recorded(create(math(options)))
    const all = [ADD, HALF, OTHER]
    project.write(manifest('2.0.0'))
    expect(await expectRun(project, [OTHER], 'it compiles to other code')).toMatchObject({ exit: 1 })
    project.write(manifest('1.0.0', 998))
    await expectRun(project, all, 'the option testTimeout changed')
    project.write({ 'allowed.json': '["late"]' })
    await expectRun(project, all, 'allowed.json changed')
  })

  test("the config's callbacks count by their effects", async ({ create }) => {
    const files = {
      version: '1',
      [OTHER]: testing('', `Promise.reject(new Error('stray'))\nawait new Promise(done => setTimeout(done, 20))`),
    }
    const version = `fs.readFileSync('version', 'utf8')`
    const options = {
      onUnhandledError: code(`() => ${version} !== '1'`),
      resolveSnapshotPath: code(`path => path + (path.endsWith('${ADD}') ? ${version} : '') + '.snap'`),
    }
    const project = await recorded(create(math({ files, imports: [FS], test: options })))
    project.write({ version: '2' })
    expect(await expectRun(project, [ADD, OTHER], 'its snapshots are now in')).toMatchObject({ exit: 1 })
  })

  test('forceRerunTriggers run everything, also where git ignores the file', async ({ create }) => {
    const files = { '.gitignore': 'dist', 'dist/cli.js': '1', 'schema.sql': '1' }
    const forceRerunTriggers = ['**/package.json/**', '**/dist/**', '**/*.sql']
    const project = await recorded(create(math({ files, test: { forceRerunTriggers } })))
    edit(project, '{', '{ "version": "2.0.0",', 'package.json')
    await expectRun(project, [])
    for (const file of ['dist/cli.js', 'schema.sql', 'dist/new.js']) {
      project.write({ [file]: '2' })
      await expectRun(project, [ADD, HALF], `${file} changed, and every test depends on it`)
    }
  })

  test('modes, sizes, links, large files and databases', async ({ create }) => {
    const files = {
      '.gitignore': 'gen',
      'gen/run.sh': '',
      'gen/size.txt': 'a',
      'gen/one.txt': 'same',
      'gen/two.txt': 'same',
      'gen/large.bin': 'a',
      'mode.test.js': testing(FS, `expect(() => fs.accessSync('gen/run.sh', fs.constants.X_OK)).toThrow()`),
      'size.test.js': testing(FS, `expect(fs.statSync('gen/size.txt').size).toBe(1)`),
      'readlink.test.js': testing(FS, `expect(fs.readlinkSync('gen/link')).toBe('one.txt')`),
      'realpath.test.js': testing(FS, `expect(fs.realpathSync.native('gen/link')).toMatch(/one.txt$/)`),
      'large.test.js': testing(
        FS,
        `const first = Buffer.alloc(1)
        fs.readSync(fs.openSync('gen/large.bin'), first)
        expect(String(first)).toBe('a')`,
      ),
      'sqlite.test.js': testing(`import { DatabaseSync } from 'node:sqlite'`, `new DatabaseSync(':memory:').close()`),
    }
    const project = create(math({ files }))
    symlinkSync('one.txt', project.path('gen/link'))
    await recorded(project)
    await expectRun(project, ['sqlite.test.js'], 'it uses node:sqlite')

    chmodSync(project.path('gen/run.sh'), 0o755)
    project.remove('gen/link')
    symlinkSync('two.txt', project.path('gen/link'))
    project.write({ 'gen/size.txt': 'ab', 'gen/large.bin': 'b' })
    truncateSync(project.path('gen/large.bin'), 2 ** 31 + 1)
    const failed = ['large', 'mode', 'readlink', 'realpath', 'size'].map(name => `${name}.test.js`)
    expect((await expectRun(project, [...failed, 'sqlite.test.js'])).results.failed).toEqual(failed)
  })

  test('a test file that reads a named pipe runs each time, and nothing waits for the pipe', async ({ create }) => {
    const project = create(
      math({ files: { [OTHER]: testing(FS, `expect(fs.readFileSync('pipe', 'utf8')).toBe('a')`) } }),
    )
    execFileSync('mkfifo', [project.path('pipe')])
    const feedOnce = () => spawn('sh', ['-c', 'printf a > pipe'], { cwd: project.root, timeout: 60_000 })
    feedOnce()
    await recorded(project)
    feedOnce()
    expect(await expectRun(project, [OTHER], 'pipe')).toMatchObject({ exit: 0 })
  })
})
