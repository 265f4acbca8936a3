import { describe, expect } from 'vitest'
import { code, hosts, sign, signCalled, signLines, signProject, spec, test } from '../../support/harness.js'

describe.each(hosts)('%s', host => {
  test('what is not code is skipped, and what does not compile fails the gate', async ({ create }) => {
    const files = {
      ...signProject,
      'a.test.ts': `import './src/data.json'\nimport './src/raw.ts?raw'\n${signProject['a.test.ts']}`,
      'src/README.md': 'hello',
      'src/query.sql': 'select * from a;',
      'src/logo.png': Buffer.from([0x89, 0x50, 0, 0xff]),
      'src/data.json': '{ "a": 1, "b": [2] }',
      'src/raw.ts': sign,
      'src/draft.ts': '\nexport const a = )\n',
      'src/draft.js': '\n\nlet b = )\n',
    }
    const project = create({ host, files, coverage: { thresholds: { lines: 1 } } })
    const { exit, output } = await project.run()
    expect(project.coverage()).toEqual({ 'src/a.ts': signCalled(0, 1), 'src/raw.ts': signCalled(0, 0) })
    expect(output.match(/\[file-does-not-compile\] \S+/g).sort()).toEqual([
      '[file-does-not-compile] src/draft.js:3:9:',
      '[file-does-not-compile] src/draft.ts:2:18:',
    ])
    expect([exit, output]).toEqual([1, expect.stringContaining('the total is unknown')])
  })

  test('a missing or broken source map is a warning', async ({ create }) => {
    const built = name => `export const one = () => 1\n//# sourceMappingURL=${name}.js.map\n`
    const names = ['missing', 'truncated', 'hollow']
    const files = {
      ...Object.fromEntries(names.map(name => [`src/${name}.js`, built(name)])),
      'src/truncated.js.map': '{"version":3,"sour',
      'src/hollow.js.map': '{"version":3,"sources":["gone.ts"],"names":[],"mappings":""}',
      'a.test.ts': `import './src/truncated.js'\n${spec('one', 'one()', './src/missing.js')}`,
    }
    const project = create({ host, files })
    expect(await project.measure()).toMatchObject({
      'src/missing.js': { statements: [2, 2] },
      'src/truncated.js': { statements: [1, 2] },
      'src/hollow.js': { statements: [0, 2] },
    })
    for (const name of names) expect(project.output).toContain(`[unusable-source-map] src/${name}.js`)
  })

  test('sources give the same data however they were saved or named', async ({ create }) => {
    const plain = [
      '/* istanbul ignore next */ export const skipped = () => 0; export const first = 1',
      ...signLines.map(line => line.replace(': number', '')),
    ]
    const forms = {
      'clean': plain.join('\n'),
      'bom': `\uFEFF${plain.join('\n')}`,
      'crlf': plain.join('\r\n'),
      'cr': plain.join('\r'),
      'astral': `${plain.join('\n')}// 😀\n`,
      'a b [c] (d) é 100%': plain.join('\n'),
      'x#y %41': plain.join('\n'),
    }
    const files = {
      'src/bin.js': `#!/usr/bin/env node\n${sign.replace(': number', '')}`,
      'src/separator.js': `export const a = '\u2028'\nexport const b = 1\n`,
    }
    let imports = `import './src/bin.js'\nimport './src/separator.js'\n`
    for (const [name, text] of Object.entries(forms)) {
      for (const extension of ['js', 'ts']) {
        files[`src/${name}.${extension}`] = text
        // Vite cannot import a name that holds a `#`.
        if (!name.includes('#')) imports += `import './src/${name}.${extension}'\n`
      }
    }
    const project = create({
      host,
      files: { ...files, 'a.test.ts': `${imports}import { test } from 'vitest'\ntest('loads', () => {})` },
    })
    const coverage = await project.measure()
    const data = project.json('coverage/coverage-final.json')
    const places = file => ['statementMap', 'fnMap', 'branchMap'].map(key => data[project.path(file)]?.[key])
    for (const extension of ['js', 'ts']) {
      expect(coverage[`src/clean.${extension}`].lines).toEqual({ 1: 1, 3: 0, 4: 0, 6: 0 })
      for (const name of Object.keys(forms))
        expect(places(`src/${name}.${extension}`), `${name}.${extension}`).toEqual(places(`src/clean.${extension}`))
    }
    expect([coverage['src/bin.js'].lines, coverage['src/separator.js'].lines]).toEqual([
      { 3: 0, 4: 0, 6: 0 },
      { 1: 1, 2: 1 },
    ])
  })
})

test('a loaded file that does not parse fails the gate without include too', async ({ create }) => {
  const files = {
    ...signProject,
    'src/broken.js': '(',
    'b.test.ts': spec('sign', `await expect(import('./src/broken.js')).rejects.toThrow()`),
  }
  const { exit, output } = await create({
    files,
    coverage: { include: code('undefined'), thresholds: { lines: 1 } },
  }).run()
  expect([exit, output]).toEqual([1, expect.stringContaining('the total is unknown, because src/broken.js')])
})

test.for(hosts.filter(host => host !== 'v3'))('an untested file outside the root, on %s', async (host, { create }) => {
  const project = create({ host, files: { ...signProject, '../shared/b.ts': sign } })
  project.configure({ coverage: { allowExternal: true, include: [`${project.parent}/shared/*.ts`] } })
  expect(await project.measure()).toEqual({ '../shared/b.ts': signCalled(0, 0) })
})
