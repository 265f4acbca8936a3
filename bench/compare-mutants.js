// Checks the verdicts of `mutate` on zod against plain runs of the whole suite, with each mutant written to the disk.
import { mutantsIn, verdictOnDisk } from '../test/support/mutants.js'
import { shuffled } from '../test/support/seeded.js'
import { newZod, zodRanges } from './zod-ranges.js'

const SEED = Number(process.env.SEED ?? 2)
const WANTED = { Survived: 20, Killed: 40 }

const project = newZod()
const { exit, output } = await project.cli(['mutate', ...(await zodRanges(10, SEED))])
if (exit !== 0) throw new Error(output)
console.log(output.trim().split('\n').at(-1))
const mutants = shuffled(mutantsIn(project.json('coverage/mutation.json')), SEED)

for (const [status, count] of Object.entries(WANTED)) {
  // In the order of the sources, Vitest's cache of failures lets it find most kills early.
  const chosen = mutants
    .filter(mutant => mutant.status === status)
    .slice(0, count)
    .sort((a, b) => a.id - b.id)
  let agreed = 0
  for (const mutant of chosen) {
    const onDisk = await verdictOnDisk(project, mutant)
    if (onDisk === status) agreed++
    else console.log(`${mutant.file}:${mutant.line} (${mutant.description}): ${status}, but ${onDisk} on the disk`)
  }
  console.log(`${status}: ${agreed} of ${chosen.length} agree with the disk.`)
  if (agreed < count) process.exitCode = 1
}
project.dispose()
