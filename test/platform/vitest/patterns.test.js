import { describe, expect } from 'vitest'
import { tested, testing } from '../../support/case-parts.js'
import { code, hosts, test } from '../../support/harness.js'

const sources = (...names) => Object.fromEntries(names.map(name => [name, 'export const a = 1\n']))
const rowsOf = async project => Object.keys(await project.measure()).sort()

describe.concurrent.each(hosts)('%s', host => {
  test('a negated include leaves files out, and selects no others', async ({ create }) => {
    const files = {
      ...sources('src/a.js', 'src/gen/b.js', 'helper.js'),
      'a.test.js': testing(`import './src/gen/b.js'\nimport './helper.js'`, ''),
    }
    const project = create({ host, files, coverage: { include: ['src/**', '!src/gen/**'] } })
    expect(await rowsOf(project)).toEqual(['src/a.js'])
  })

  test('a pattern matches no piece of a name, and no folder above the root', async ({ create }) => {
    const kept = ['src/a.js', 'src/distance.js', 'src/report/a.js', 'src/userMock.js']
    const files = { ...sources(...kept, 'resrc/b.js'), 'a.test.js': testing(`import './resrc/b.js'`, '') }
    const coverage = { exclude: ['port/**', 'dist', 'Mock', '**/build/**'] }
    expect(await rowsOf(create({ host, name: 'build/src/project', files, coverage }))).toEqual(kept)
  })

  test.skipIf(host !== 'v4').for([['src/**'], undefined])(
    'an exclude matches whole names at any depth, with the include %j',
    async (include, { create }) => {
      const dropped = ['src/dist/a.js', 'src/a.stories.js', 'src/deep/a.gen.js', 'src/deep/port/a.js']
      const imports = ['src/a.js', ...dropped].map(name => `import './${name}'`).join('\n')
      const files = { ...sources('src/a.js', ...dropped), 'a.test.js': testing(imports, '') }
      const coverage = { include: include ?? code('undefined'), exclude: ['dist', 'stories', '*.gen.js', 'port/**'] }
      expect(await rowsOf(create({ host, files, coverage }))).toEqual(['src/a.js'])
    },
  )

  test.skipIf(host === 'v3')('patterns count from the root config under --project too', async ({ create }) => {
    const files = {
      ...sources('packages/a/src/a.js', 'packages/a/src/cold.js', 'packages/a/src/gen.js', 'packages/b/src/b.js'),
      'packages/a/a.test.js': testing(`import './src/a.js'\nimport './src/gen.js'\nimport '../b/src/b.js'`, ''),
      'e2e/a.test.js': testing(`import '../packages/b/src/b.js'`, ''),
    }
    const projects = ['packages/a', 'e2e'].map(root => ({ test: { name: root.at(-1), root } }))
    const coverage = { include: ['packages/*/src/**'], exclude: ['packages/a/src/gen.js'] }
    const project = create({ host, files, coverage, test: { projects } })
    const rowsWith = async (...flags) => Object.keys(await project.measure(flags)).sort()
    const own = ['packages/a/src/a.js', 'packages/a/src/cold.js']
    expect(await rowsWith('--project=a')).toEqual(own)
    expect(await rowsWith('--project=a', '--coverage.include=src/**')).toEqual(own)
    expect(await rowsWith('--project=e')).toEqual([...own, 'packages/b/src/b.js'])
  })

  test('an exclude for every file of a type is named where it matches in every folder', async ({ create }) => {
    const { output } = await create({ host, files: tested, coverage: { exclude: ['*.js'] } }).run()
    expect(/\[surprising-pattern\].*"\*\.js".*leaves out src\/a\.js/.test(output)).toBe(host === 'v4')
  })
})
