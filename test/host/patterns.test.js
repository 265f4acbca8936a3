import { describe, expect } from 'vitest'
import { code, hosts, test } from '../support/harness.js'
import { tested } from '../support/case-parts.js'

const warned = ({ output }) => output.match(/(?<=\[surprising-pattern\] coverage\.\w+ has )"[^"]*"/g)

describe.each(hosts)('%s', host => {
  test('a negated include is named where it selects everything', async ({ create }) => {
    const project = create({
      host,
      files: tested,
      coverage: { include: ['src/**', '!src/generated'], exclude: ['*.gen.js', '*.js'] },
    })
    expect(warned(await project.run())).toEqual(
      { v3: null, v4: ['"!src/generated"', '"*.js"'], v5: ['"!src/generated"'] }[host],
    )
  })

  test.skipIf(host !== 'v4').for([
    [{ exclude: ['**/build/**'] }, ['"**/build/**"']],
    [{ exclude: ['build'], include: code('undefined') }, ['"build"']],
    [{ exclude: ['stories', '*.gen.js'] }, null],
  ])('an exclude is named when it empties the report: %j', async ([coverage, patterns], { create }) => {
    const files = { ...tested, 'src/a.gen.js': 'a()', 'src/a.stories.js': 'a()' }
    const project = create({ host, name: 'build/project', files, coverage })
    expect(warned(await project.run())).toEqual(patterns)
    expect(Object.keys(project.coverage())).toEqual(patterns ? [] : ['src/a.js'])
  })

  test('an exclude is named when it matches only a piece of a name', async ({ create }) => {
    const names = ['report/a.js', 'distance.js', 'userMock.js', 'port/a.js', 'fixtures/a.js']
    const files = { ...tested, ...Object.fromEntries(names.map(name => [`src/${name}`, 'a()'])) }
    const project = create({ host, files, coverage: { exclude: ['port/**', 'dist', 'Mock', 'fixtures/**'] } })
    const result = await project.run()
    expect(warned(result)).toEqual(host === 'v4' ? ['"port/**"', '"dist"'] : null)
    if (host === 'v4') expect(result.output).toMatch(/leaves out src\/report\/a\.js.* Write "\*\*\/port\/\*\*"/)
    else expect(Object.keys(project.coverage())).toContain('src/report/a.js')
  })
})
