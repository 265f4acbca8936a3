import { expect } from 'vitest'
import { hosts, test } from '../support/harness.js'
import { testsOfA } from '../support/mutants.js'
import { startRepository } from '../support/repository.js'

const before = 'export function old(list: string[]) {\n  list.push("a")\n}\n'
const added = 'export function audit(list: string[]) {\n  list.push("b")\n}\nexport const unused = () => 1\n'

test.for(hosts)('a new function that no test checks fails the gate (%s)', async (host, { create }) => {
  const snapshots = `test('new', () => expect(1).toMatchSnapshot())
test('inline', () => expect(1).toMatchInlineSnapshot())`
  const projects = [{ test: { name: 'unit', include: ['*.test.ts'], isolate: false } }]
  const project = create({ host, test: { projects, update: true }, files: { 'src/a.ts': before } })
  const { git, commit } = startRepository(project.root)
  project.write({
    'src/a.ts': `${before}${added}export const double = (n: number) => n * 2\n`,
    'a.test.ts': testsOfA(`test('runs', () => { a.old([]); a.audit([]); expect(a.double(2)).toBe(4) })\n${snapshots}`),
  })
  commit()

  const { exit, stdout, output } = await project.cli(['mutate', '--max-survivors=0'])
  expect(stdout).toContain(
    'src/a.ts:4  survived: `audit` does nothing\n' +
      '  - export function audit(list: string[]) {\n  -   list.push("b")\n  - }\n' +
      '  + export function audit(list: string[]) {}\n' +
      '  still passed: [unit] a.test.ts > runs\n\n' +
      'Undecided, as tests that import it could not run to their end (a.test.ts):\n  src/a.ts:7\n',
  )
  expect(stdout).toMatch(/^4 mutants in the change against main .*: 1 survived, 2 killed, 1 undecided\.$/m)
  expect([exit, output]).toEqual([1, expect.stringContaining('ERROR: 1 mutant survived, and --max-survivors allows 0')])
  expect(git('status', '--porcelain')).toBe('')
})
