import { cpSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { marked } from 'marked'
import { describe, expect } from 'vitest'
import { hosts, sign, signProject, spec, test } from '../../support/harness.js'
import { gitIn, startRepository } from '../../support/repository.js'

const patched = (patch = { base: 'main' }, coverage = {}) => ({ coverage: { ...coverage, istanbul: { patch } } })
const uncovered = project =>
  Object.fromEntries(
    Object.entries(project.json('coverage/patch.json').files).map(([path, file]) => [path, file.uncoveredLines]),
  )
const touched = text => text.replace('return -1', 'return -2').replace('return 1', 'return +1')

// Each line's comment says whether it counts as covered (+), uncovered (-) or not at all.
const RULES = `export function total(
  values: number[],
  options?: {
    strict: boolean
  },
) {
  if (values.length) { // +
    // a comment

    type Sum = {
      value: number
    }
    if (options?.strict) { // +
      throw new Error(\`too // -
        strict // -
      \`) // -
    } // +
    /* istanbul ignore next */
    if (values[0] < 0) {
      return 0
    }
    return values.map( // +
      (value): number => { // +
        const cast = value as { // +
          valueOf(): number
        }
        return +cast // +
      }, // +
    ) // +
  } // +
  return [ // -
    0, // -
  ] // -
}
`
const marks = mark => RULES.split('\n').flatMap((line, index) => (line.endsWith(`// ${mark}`) ? [index + 1] : []))

test('the figures are coloured by their verdict', async ({ create }) => {
  const project = create(patched({ base: 'main', thresholds: { lines: 50, statements: 90 } }))
  startRepository(project.root)
  project.write(signProject)
  const { stdout } = await project.run([], { env: { NO_COLOR: undefined, FORCE_COLOR: '1' } })
  const [red, green, yellow] = [31, 32, 33]
  const colours = Array.from(stdout.matchAll(/Changed (\w+) *: .\[(\d+)m/g), ([, kind, code]) => [kind, Number(code)])
  expect(Object.fromEntries(colours)).toEqual({ lines: green, statements: red, functions: green, branches: yellow })
})

// Vitest 3 has no place for a statement that ends in a template literal, as upstream.
test.for(hosts.filter(host => host !== 'v3'))('which changed lines count, on %s', async (host, { create }) => {
  const project = create({ host, ...patched() })
  startRepository(project.root)
  project.write({ 'src/a.ts': RULES.replaceAll('\n', '\r\n'), 'a.test.ts': spec('total', 'total([1])') })
  await project.measure()
  expect(project.json('coverage/patch.json')).toMatchObject({
    version: 1,
    base: 'main',
    lines: { covered: marks('+').length, total: marks('+').length + marks('-').length },
    branches: { covered: 2, total: 4 },
    files: { 'src/a.ts': { uncoveredLines: marks('-') } },
  })
  expect(project.output).toMatch(
    /src\/a\.ts:14-16 +branch never taken: `options\?\.strict` was never true +throw new Error/,
  )
})

describe.each(hosts)('%s', host => {
  test('commits, uncommitted edits, untracked files and renames, from the merge base', async ({ create }) => {
    const other = name => sign.replace('sign', name) + `// ${name.repeat(40)}\n`
    const files = {
      ...signProject,
      'src/moved.ts': other('moved'),
      'src/shuffled.ts': other('shuffled'),
      'src/ahead.ts': other('ahead'),
      'src/ends.ts': other('ends'),
    }
    const project = create({ host, files, ...patched({ base: 'main', thresholds: { lines: 20, branches: 0 } }) })
    const { git, commit } = startRepository(project.root)
    git('checkout', 'main')
    project.write({ 'src/ahead.ts': touched(other('ahead')) })
    commit()
    git('checkout', 'work')
    project.write({ 'src/a.ts': touched(sign), 'src/ends.ts': other('ends').replaceAll('\n', '\r\n') })
    git('mv', 'src/moved.ts', 'src/renamed.ts')
    commit()
    project.write({
      'src/a.ts': `// one\n// two\n${touched(sign)}`,
      'src/new.ts': 'export const a = 1\nexport const b = 2\nexport const c = 3\n',
      'notes.md': '++ b/src/a.ts',
    })
    renameSync(project.path('src/shuffled.ts'), project.path('src/elsewhere.ts'))
    const status = git('status', '--porcelain')

    await project.measure()
    expect(uncovered(project)).toEqual({ 'src/a.ts': [5], 'src/new.ts': [1, 2, 3] })
    expect(project.json('coverage/patch.json').lines).toEqual({ covered: 1, total: 5 })
    expect(git('status', '--porcelain')).toBe(status)
  })

  test('a shard does not gate, and the merge does', async ({ create }) => {
    const project = create({ host, fixture: 'three-files', ...patched({ base: 'main', thresholds: { lines: 66.67 } }) })
    startRepository(project.root)
    project.write({
      'src/a.ts': sign.replace('return -1', 'return -1 + 0').replace('return 1', 'return +1'),
      'src/new.ts': 'export const a = 1\n',
    })
    for (const shard of ['1/2', '2/2']) expect((await project.run(['--shard', shard, '--reporter=blob'])).exit).toBe(0)
    expect(project.exists('coverage/patch.json')).toBe(false)
    const { exit, output } = await project.vitest(['run', '--merge-reports', '--coverage'])
    expect([exit, output]).toEqual([
      1,
      expect.stringContaining('Patch coverage for lines (66.66%) does not meet threshold (66.67%)'),
    ])
    expect(
      (
        await project.vitest([
          'run',
          '--merge-reports',
          '--coverage',
          '--coverage.istanbul.patch.thresholds.lines=66.666',
        ])
      ).exit,
    ).toBe(0)
  })
})

test.skipIf(!hosts.includes('v3'))(
  'a changed file that no test loads is uncovered with all: false too',
  async ({ create }) => {
    const project = create({ host: 'v3', files: signProject, ...patched({ base: 'main' }, { all: false }) })
    startRepository(project.root)
    project.write({ 'src/new.ts': 'export const a = 1\n' })
    await project.measure()
    expect(uncovered(project)).toEqual({ 'src/new.ts': [1] })
  },
)

test('nothing to measure passes without a percentage; a changed file that does not compile fails', async ({
  create,
}) => {
  const project = create({ files: signProject, ...patched({ base: 'main', thresholds: { lines: 100 } }) })
  startRepository(project.root)
  project.write({ 'src/a.ts': `// only a comment\n${sign}` })
  await project.measure()
  expect(project.output).toContain('Nothing to measure')
  expect(project.output).not.toContain('100%')
  project.write({ 'src/draft.ts': '(' })
  expect(await project.run()).toMatchObject({
    exit: 1,
    output: expect.stringContaining('the changed src/draft.ts did not compile'),
  })
})

test("odd names in a package of a worktree, whatever git's settings, with both reporters", async ({ create }) => {
  const names = ['src/a|b.ts', 'src/<b>c, d.ts', 'src/e::f %0A.ts', 'src/é "g" *h*_.ts']
  const project = create({
    name: 'main/packages/p q',
    files: signProject,
    ...patched({ base: 'main' }, { reporter: ['json', 'markdown', 'github-actions'], thresholds: { lines: 5 } }),
  })
  project.write(Object.fromEntries(names.map((name, index) => [name, `${sign}// ${index}\n`])))
  const { git } = startRepository(join(project.parent, 'main'))
  git('worktree', 'add', '../tree', '-b', 'feature', 'main')
  const settings = {
    'diff.noprefix': true,
    'diff.mnemonicPrefix': true,
    'diff.relative': true,
    'diff.context': 9,
    'diff.interHunkContext': 9,
    'diff.renames': false,
    'diff.external': 'false',
    'color.ui': 'always',
    'core.quotePath': true,
  }
  for (const [key, value] of Object.entries(settings)) git('config', key, String(value))
  project.root = join(project.parent, 'tree/packages/p q')
  project.write({
    '.gitattributes': '*.ts -diff',
    'summary.md': 'earlier',
    ...Object.fromEntries(names.map((name, index) => [name, `${touched(sign)}// ${index}\n`])),
  })

  await project.measure([], { env: { GITHUB_STEP_SUMMARY: project.path('summary.md'), GIT_DIFF_OPTS: '-u5' } })
  expect(uncovered(project)).toEqual(Object.fromEntries(names.map(name => [name, [3, 5]])))
  expect(project.output).toContain('::warning file=packages/p q/src/e%3A%3Af %250A.ts,line=3,endLine=3,')
  expect(project.output).toContain('::warning file=packages/p q/src/<b>c%2C d.ts,line=5,')

  const markdown = project.read('coverage/coverage.md')
  expect(project.read('summary.md')).toBe(`earlier\n${markdown}`)
  const html = marked.parse(markdown)
  const firstCells = [...html.matchAll(/<tr>\n<td>(.*)<\/td>/g)].map(([, cell]) =>
    cell.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&quot;', '"'),
  )
  expect(firstCells.slice(-5)).toEqual([...names.toSorted(), 'src/a.ts'])
  expect(html).not.toMatch(/<(b|em)>/)
  expect(html).toContain('✅ met: 5%')
})

test('a large change is capped everywhere, and says so', async ({ create }) => {
  const project = create({
    files: signProject,
    ...patched({ base: 'main' }, { reporter: ['json', 'markdown', 'github-actions'] }),
  })
  startRepository(project.root)
  project.write(
    Object.fromEntries(
      Array.from({ length: 300 }, (_, index) => [`src/${'é'.repeat(100)}${index}.js`, 'export const a = 1\n']),
    ),
  )
  await project.measure()
  expect([project.output.match(/^::warning/gm).length, project.output.match(/\.js:1 /g).length]).toEqual([10, 30])
  expect(project.output).toMatch(/290 more misses in the change[^]*270 more misses/)
  expect(Buffer.byteLength(project.read('coverage/coverage.md'))).toBeLessThan(65_536)
  expect(project.read('coverage/coverage.md').match(/\d+ more files left out/g)).toHaveLength(2)
  expect(Object.keys(uncovered(project))).toHaveLength(300)
})

describe('the base', () => {
  /** Makes the project a clone of a repository whose default branch is `trunk`, two commits into a change. */
  function cloned(project, ...cloneOptions) {
    const origin = join(project.parent, 'origin')
    cpSync(project.root, origin, { recursive: true })
    const { git, commit } = startRepository(origin)
    git('branch', '-m', 'main', 'trunk')
    commit()
    git('branch', 'release')
    commit()
    git('checkout', 'trunk')
    project.remove('.')
    gitIn(project.parent)('clone', '--branch', 'work', ...cloneOptions, `file://${origin}`, project.root)
    return git
  }

  test('is found from CI variables or the remote, and named', async ({ create }) => {
    const project = create({ files: signProject, ...patched(true) })
    const commit = cloned(project)('rev-parse', 'release')
    for (const [env, said] of [
      [{}, 'origin/trunk (the default branch of the remote'],
      [{ GITHUB_BASE_REF: 'release' }, 'origin/release (GITHUB_BASE_REF'],
      [{ CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'release' }, 'origin/release (CI_MERGE_REQUEST_TARGET_BRANCH_NAME'],
      [
        { CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'unfetched', CI_MERGE_REQUEST_DIFF_BASE_SHA: commit },
        `${commit} (CI_MERGE_REQUEST_DIFF_BASE_SHA`,
      ],
    ]) {
      await project.measure([], { env })
      expect(project.output).toContain(`Patch coverage against ${said}`)
    }
  })

  test.for([
    ['no repository', { base: 'main' }, () => {}, /is not in a git repository\. Run in a git checkout/],
    [
      'no default branch',
      true,
      project => startRepository(project.root).git('branch', '-m', 'main', 'trunk'),
      /No base was found.*Set coverage\.istanbul\.patch\.base/,
    ],
    [
      'an unknown base',
      { base: 'nope' },
      project => startRepository(project.root),
      /"nope" is not in this repository.*git fetch/,
    ],
    [
      'a base that looks like an option',
      { base: '--output=owned' },
      project => startRepository(project.root),
      /"--output=owned" is not in this repository/,
    ],
    [
      'a shallow clone',
      { base: 'trunk' },
      project => cloned(project, '--depth=1', '--no-single-branch'),
      /shallow clone.*git fetch --unshallow.*fetch-depth: 0/,
    ],
  ])('with %s, the run fails and the reports are written', async ([, patch, prepare, message], { create }) => {
    const project = create({ files: signProject, ...patched(patch) })
    prepare(project)
    const { exit, output } = await project.run([], { env: { GIT_CEILING_DIRECTORIES: project.parent } })
    expect(output).toMatch(message)
    expect([
      exit,
      ...['coverage/coverage-final.json', 'coverage/patch.json', 'owned'].map(file => project.exists(file)),
    ]).toEqual([1, true, false, false])
  })
})
