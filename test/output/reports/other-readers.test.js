import { promisify } from 'node:util'
import parseLcov from 'lcov-parse'
import { describe, expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'

const files = {
  'src/twins.js': text(
    'export function f() { function walk() {} walk() }',
    'export function g() { function walk() {} walk() }',
    'export function walk_2() {}',
  ),
  'src/fee.js': text(
    'export function fee(',
    '  member,',
    '  rate = 1,',
    ') {',
    '  const least = rate',
    '  return Math.max(',
    '    [least].map(value => {',
    '      return value',
    '    })[0],',
    '    member ? 1 : 2,',
    '  )',
    '}',
  ),
  'src/empty.js': text('export function nothing(value = 1) {}'),
  'a.test.js': testing(
    `import { f } from './src/twins.js'\nimport { fee } from './src/fee.js'\nimport { nothing } from './src/empty.js'`,
    'f(); fee(true, 2); nothing(2)',
  ),
}

const namesIn = (report, pattern) => report.match(pattern).filter(name => /^walk/.test(name))
const TWINS = ['walk', 'walk_3', 'walk_2']

describe.each(hosts)('%s', host => {
  test('lcov and Cobertura lose no function and no branch, from a run and from merge', async ({ create }) => {
    const reporters = ['json', 'lcov', 'text-lcov', 'cobertura']
    const project = create({ host, files, coverage: { reporter: reporters } })
    const { stdout } = await project.run()
    expect(namesIn(stdout, /(?<=^FNDA:\d+,).*/gm)).toEqual(TWINS)
    await project.cli(['merge', 'coverage', '--out=merged', '--reporter', ...reporters])

    for (const folder of ['coverage', 'merged']) {
      const lcov = await promisify(parseLcov)(project.path(`${folder}/lcov.info`))
      const { details } = lcov.find(({ file }) => file === 'src/twins.js').functions
      expect(details.map(({ name, hit }) => `${name} ${hit}`)).toEqual(['f 1', 'walk 1', 'g 0', 'walk_3 0', 'walk_2 0'])

      const xml = project.read(`${folder}/cobertura-coverage.xml`)
      expect(namesIn(xml, /(?<=<method name=")[^"]+/g)).toEqual(TWINS)
      const lines = Array.from(
        xml.matchAll(/<line number="(\d+)" hits="(\d+)" branch="\w+"(?: condition-coverage="([^"]*)")?/g),
        match => match.slice(1).join(' ').trim(),
      )
      expect(lines).toEqual(['1 1 0% (0/1)', '5 1 0% (0/1)', '6 1 50% (1/2)', '8 1', '1 1', '2 0'])
      expect(xml).toContain('lines-valid="5" lines-covered="4" line-rate="0.8" branches-valid="4" branches-covered="1"')

      const { fnMap } = Object.values(project.json(`${folder}/coverage-final.json`)).at(-1)
      expect(Object.values(fnMap).map(({ name }) => name)).toEqual(['f', 'walk', 'g', 'walk', 'walk_2'])
    }
  })
})
