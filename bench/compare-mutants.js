// Checks the verdicts of `mutate` against plain runs of the whole suite, with each mutant written to the disk.
import { mutantsIn, verdictOnDisk } from '../test/support/mutants.js'
import { Project } from '../test/support/project.js'
import { shuffled } from '../test/support/seeded.js'
import { newZod, zodRanges } from './zod-ranges.js'

const SEED = Number(process.env.SEED ?? 2)

/** It fails in one run of four, but only under `mutate`, so that the disk gives the true verdict. */
const FLAKY = `import { expect, test } from 'vitest'
import * as store from './src/store.js'
test('by chance', () => {
  for (const call of Object.values(store)) call(0)
  expect(Math.random()).toBeGreaterThanOrEqual(Number(process.env.CHANCE ?? 0))
})
`

/** Each gives a project, the code to mutate, and how many of each verdict to check, if not all. */
const SUITES = {
  'shared state': () => [new Project({ fixture: 'shared-state' }), ['src']],
  'flaky': () => [new Project({ fixture: 'shared-state', files: { 'store.test.js': FLAKY } }), ['src']],
  'zod': async () => [newZod(), await zodRanges(10, SEED), { Survived: 20, Killed: 40 }],
}

for (const name of process.argv[2] ? process.argv.slice(2) : Object.keys(SUITES)) {
  const [project, places, wanted] = await SUITES[name]()
  const { exit, output } = await project.cli(['mutate', ...places], { env: { CHANCE: '0.25' } })
  if (exit !== 0) throw new Error(output)
  console.log(`${name}: ${output.trim().split('\n').at(-1)}`)
  const mutants = shuffled(mutantsIn(project.json('coverage/mutation.json')), SEED)

  for (const status of ['Survived', 'Killed']) {
    // In the order of the sources, Vitest's cache of failures lets it find most kills early.
    const chosen = mutants
      .filter(mutant => mutant.status === status)
      .slice(0, wanted?.[status])
      .sort((a, b) => a.id - b.id)
    let agreed = 0
    for (const mutant of chosen) {
      const onDisk = await verdictOnDisk(project, mutant)
      if (onDisk === status) agreed++
      else console.log(`${mutant.file}:${mutant.line} (${mutant.description}): ${status}, but ${onDisk} on the disk`)
    }
    console.log(`${status}: ${agreed} of ${chosen.length} agree with the disk.`)
    if (!agreed || agreed < (wanted?.[status] ?? chosen.length)) process.exitCode = 1
  }
  project.dispose()
}
