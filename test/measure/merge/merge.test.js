import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { hostDirectory, mainHost } from '../../support/hosts.js'
import { Project } from '../../support/project.js'
import { startRepository } from '../../support/repository.js'

let project
let alone
// Lines 13 (the throw) and 25 are run by no tool.
const together = {
  statements: [9, 11],
  functions: [4, 5],
  branches: [6, 7],
  lines: { 6: 3, 7: 2, 10: 2, 13: 1, 14: 1, 18: 2, 19: 1, 21: 1, 25: 0 },
}

beforeAll(async () => {
  project = new Project({ fixture: 'other-tools', coverage: { reportsDirectory: 'from-vitest' } })
  const runs = [
    project.run(),
    project.node([join(hostDirectory(mainHost), 'node_modules/jest/bin/jest.js')]),
    project.node(['end-to-end.js']),
  ]
  for (const { exit, output } of await Promise.all(runs)) expect(exit, output).toBe(0)
  alone = project.coverage('from-vitest/coverage-final.json')['src/cart.ts']
})
afterAll(() => project.dispose())

async function merged(...args) {
  const { exit, output } = await project.cli(['merge', ...args, '--out', 'merged', '--reporter', 'json'])
  expect(exit, output).toBe(0)
  return project.coverage('merged/coverage-final.json')
}

describe('the merge command', () => {
  test('joins real Vitest, Jest and vite-plugin-istanbul output, in any order, each file once', async () => {
    expect(Object.values(project.json('from-vite/page.json'))[0]).toHaveProperty('inputSourceMap')
    expect([alone.statements[1], alone.functions[1], alone.branches[1]]).toEqual([11, 5, 7])
    expect(await merged('from-vitest', 'from-jest', 'from-vite/*.json')).toEqual({ 'src/cart.ts': together })
    expect(await merged('from-vite', 'from-jest/coverage-final.json', 'from-*')).toEqual({ 'src/cart.ts': together })
  })

  test('maps paths from other machines, Windows included, and reads any encoding', async () => {
    const from = (file, root, separator) =>
      project
        .read(file)
        .replace(new RegExp(`${project.root}[^"]*`, 'g'), path =>
          JSON.stringify(root + path.slice(project.root.length).replaceAll('/', separator)).slice(1, -1),
        )
    project.write({
      'far/windows.json': Buffer.from(`\uFEFF${from('from-vite/page.json', 'C:\\Agent\\é', '\\')}`, 'utf16le'),
      'far/linux.json': `\uFEFF${from('from-jest/coverage-final.json', '/ci/build', '/')}`.replaceAll('\n', '\r\n'),
      'far/big-endian.json': Buffer.from(
        `\uFEFF${project.read('from-vitest/coverage-final.json')}`,
        'utf16le',
      ).swap16(),
      'bare.json': Buffer.from('{}', 'utf16le'),
    })
    expect(
      await merged('far', '--map-path', 'c:\\agent\\é=.', '--map-path', '/ci/build/=.', '--map-path', '/ci/bu=wrong'),
    ).toEqual({ 'src/cart.ts': together })
    expect((await project.cli(['merge', 'bare.json', '--out', 'merged'])).output).toMatch('bare.json is not UTF-8')
    expect((await project.cli(['merge', 'far/linux.json', '--out', 'merged'])).output).toMatch(
      /far\/linux\.json has data for \/ci\/build\/src\/cart\.ts.*--map-path/,
    )
  })

  test('a glob takes in the folders that it matches beside files', async () => {
    project.write({ 'mixed/page.json': project.read('from-vite/page.json') })
    for (const tool of ['jest', 'vitest'])
      project.write({ [`mixed/${tool}/coverage-final.json`]: project.read(`from-${tool}/coverage-final.json`) })
    for (const pattern of ['mixed/*', 'mixed/**']) expect(await merged(pattern)).toEqual({ 'src/cart.ts': together })
  })

  test('takes several reporters', async () => {
    await project.cli([
      'merge',
      'from-jest',
      '--out',
      'several',
      '--reporter',
      'lcovonly',
      'markdown',
      '--reporter',
      'cobertura',
    ])
    expect(
      ['lcov.info', 'coverage.md', 'cobertura-coverage.xml'].map(file => project.exists(`several/${file}`)),
    ).toEqual([true, true, true])
  })

  test('never overwrites an input', async () => {
    const before = project.read('from-jest/coverage-final.json')
    const result = await project.cli(['merge', 'from-jest', 'from-vite', '--out', 'from-jest'])
    expect(result).toMatchObject({
      exit: 1,
      output: expect.stringContaining('overwrite the input from-jest/coverage-final.json'),
    })
    expect(project.read('from-jest/coverage-final.json')).toBe(before)
  })

  test.each([
    ['truncated', text => text.slice(0, 200), /truncated/],
    ['empty', () => '', /is empty/],
    ['lcov', () => 'TN:\nSF:src/cart.ts\n', /is not Istanbul JSON.*lcov.*--reporter=json/],
    ['v8', () => '{ "result": [] }', /is not Istanbul JSON/],
    ['summary', () => project.read('from-jest/coverage-summary.json'), /is not Istanbul JSON.*statementMap/],
    ['uncounted', text => text.replace('"s":{"0":1', '"s":{"0":"x"'), /no count for statement 0/],
    ['longer', text => text.replaceAll('"line":25', '"line":250'), /does not fit src\/cart\.ts.*line 250/],
    ['shifted', text => text.replace(/"line":(\d+)/g, (_, line) => `"line":${line - 2}`), /does not fit src\/cart\.ts/],
    ['absent', undefined, /matches no coverage file/],
  ])('names a bad input and its fault: %s', async (name, damage, message) => {
    if (damage) project.write({ [`bad/${name}.json`]: damage(project.read('from-jest/coverage-final.json')) })
    const { exit, output } = await project.cli(['merge', 'from-vitest', `bad/${name}.json`, '--out', 'never'])
    expect(output).toMatch(message)
    expect([exit, output.includes(`bad/${name}.json`), project.exists('never')]).toEqual([1, true, false])
  })
})

describe('mergeWith', () => {
  test('thresholds, patch coverage and who see the other suites', async () => {
    const source = project.read('src/cart.ts')
    project.write({ 'src/cart.ts': source.replace(`'empty'`, `''`) })
    startRepository(project.root)
    project.write({ 'src/cart.ts': source })
    const istanbul = {
      mergeWith: ['from-jest', 'far/windows.json'],
      mapPath: 'C:/Agent/é=.',
      perTest: true,
      patch: { base: 'main', thresholds: { lines: 100 } },
    }
    project.configure({ coverage: { istanbul, thresholds: { lines: 88 } } })
    expect(await project.measure()).toEqual({ 'src/cart.ts': together })
    expect(project.json('coverage/patch.json').lines).toEqual({ covered: 1, total: 1 })
    expect((await project.cli(['who', 'src/cart.ts:21'])).output).toContain('covered by merged data')
  })

  test('an input that a reporter would overwrite is refused', async () => {
    project.configure({
      coverage: { clean: false, reportsDirectory: 'from-jest', istanbul: { mergeWith: 'from-jest' } },
    })
    const refusal = { exit: 1, output: expect.stringContaining('could overwrite from-jest/coverage-final.json') }
    expect(await project.run()).toMatchObject(refusal)
    await project.run(['--reporter=blob', '--coverage.reportsDirectory=coverage'])
    expect(await project.run(['--merge-reports'])).toMatchObject(refusal)
  })

  test('a wrong mapPath is an error, and a file with an ignore hint stays out', async () => {
    project.configure({
      coverage: { include: ['src/cart.ts'], istanbul: { mergeWith: 'far/linux.json', mapPath: '/ci=other' } },
    })
    project.write({ 'far/linux.json': project.read('far/linux.json').replaceAll('src/cart.ts', 'cart.ts') })
    expect(await project.run()).toMatchObject({
      exit: 1,
      output: expect.stringMatching(/far\/linux\.json has data for.*mapPath/),
    })

    const source = project.read('src/cart.ts')
    project.write({ 'src/cart.ts': `${source}// istanbul ignore file\n` })
    project.configure({ coverage: { istanbul: { mergeWith: 'from-jest' } } })
    expect(await project.measure()).toEqual({})
    project.write({ 'src/cart.ts': source })
  })

  test('a bad input fails the run, and the reports are still written', async () => {
    project.configure({ coverage: { istanbul: { mergeWith: 'nowhere/*.json' } } })
    expect(await project.run()).toMatchObject({
      exit: 1,
      output: expect.stringContaining('coverage.istanbul.mergeWith: "nowhere/*.json" matches no'),
    })
    expect(project.coverage()).toEqual({ 'src/cart.ts': alone })
  })
})
