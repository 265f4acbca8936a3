import { renameSync } from 'node:fs'
import { expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { seededBelow, shuffled } from '../../support/seeded.js'
import { calling, createWorkspace, MONEY, ownConfig, SHOP, stored, TEXT, within } from '../../support/workspace.js'

const FOLDERS = { money: MONEY, text: TEXT, shop: SHOP }

/** Its hits show the number that it was called with. */
const counting = (name, more = 0) =>
  text(`export function ${name}(n) {`, '  let sum = 0', `  while (sum < n + ${more}) sum++`, '  return sum', '}')
const cents = n => counting('cents', n) + counting('euros')

/** Each writes a number where it changes the hits of some packages, or of none. */
const EDITS = [
  n => ({ [`${MONEY}/src/index.js`]: cents(n) }),
  n => ({ [`${MONEY}/euros.test.js`]: calling('euros', `euros(${n})`) }),
  n => ({ [`${TEXT}/more${n}.test.js`]: calling('shout', `shout(${n})`) }),
  n => ({ [`${TEXT}/src/cold.js`]: counting('cold', n) }),
  n => ({ [`${SHOP}/amount.json`]: String(n) }),
  n => ({ 'shared/times.txt': String(n) }),
  n => ({ 'shared/helper.js': `export default ${n}\n` }),
  n => ({ [`shared/cases/${n}.txt`]: '' }),
  n => ({ 'shared/config.js': `process.env.TIMES = ${n}\n` }),
  n => ({ 'README.md': String(n), 'tools/release.js': String(n) }),
]

const reading = (source, name, value) =>
  testing(`import fs from 'node:fs'\nimport { ${name} } from './src/index.js'\n${source}`, `${name}(Number(${value}))`)

const files = {
  ...Object.assign({}, ...EDITS.map(edit => edit(0))),
  [`${MONEY}/cents.test.js`]: reading('', 'cents', `fs.readFileSync('../../shared/times.txt', 'utf8')`),
  ...within(TEXT, {
    'vitest.config.js': `import '../../shared/config.js'\n${ownConfig()}`,
    'src/index.js': counting('shout'),
    'a.test.js': reading(`import n from '../../shared/helper.js'`, 'shout', 'n + Number(process.env.TIMES)'),
  }),
  ...within(SHOP, {
    'src/index.js': `import { cents } from 'money'\n${counting('price', 'cents(0)')}`,
    'a.test.js': reading(`import n from './amount.json'`, 'price', `n + fs.readdirSync('../../shared/cases').length`),
  }),
}

const seeds = Array.from({ length: 1 + Number(process.env.EDIT_SEEDS ?? 0) }, (_, index) => index + 1)

test.for(seeds)('a carried result equals that of running every package, with seed %i', async (seed, { create }) => {
  const coverage = { reporter: ['json', 'lcovonly'], istanbul: { baseline: { dir: '../baselines' } } }
  const workspace = await stored(createWorkspace(create, { files, coverage }))
  const below = seededBelow(seed)
  const reports = () =>
    ['coverage-final.json', 'lcov.info', 'tests.json'].map(name => workspace.read(`coverage/${name}`))
  const giveBack = folder =>
    renameSync(workspace.path(`${folder}/node_modules/.aside`), workspace.path(`${folder}/coverage`))
  const edits = shuffled(EDITS, seed)
  let carried = 0

  for (let round = 1; edits.length; round++) {
    for (const edit of edits.splice(0, 1 + below(2))) workspace.write(edit(round))
    // Some results are stored, and are then carried again from there.
    if (below(2)) workspace.commit()
    workspace.removeRecords()
    await workspace.testsOf(undefined, ['--coverage.reportsDirectory=node_modules/.aside'])
    const refused = (await workspace.check()).output.match(/(?<=^ERROR: The tests of the package )\w+/gm) ?? []
    refused.forEach(name => giveBack(FOLDERS[name]))
    expect((await workspace.check()).exit).toBe(0)
    const withCarried = reports()
    for (const name in FOLDERS) if (!refused.includes(name)) giveBack(FOLDERS[name])
    expect((await workspace.check('--coverage.istanbul.baseline=false')).exit).toBe(0)
    expect(withCarried, `round ${round}`).toEqual(reports())
    carried += 3 - refused.length
    workspace.git('stash', '--include-untracked')
  }
  expect(carried).toBeGreaterThan(2)
})
