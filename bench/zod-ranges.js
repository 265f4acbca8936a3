import { shuffled } from '../test/support/seeded.js'
import { functionsOf } from './function-edits.js'
import { withRepeatableTests, workloads } from './workloads.js'

const LINES = { least: 17, most: 23 }

export const newZod = () => withRepeatableTests(workloads.zod({}))

/** Chooses functions of about twenty lines at random, among those that zod's tests enter. None is inside another. */
export async function zodRanges(count, seed) {
  const project = newZod()
  await project.measure()
  const functions = functionsOf(project).map(({ file, isEntered, body: { loc } }) => {
    return { file, isEntered, first: loc.start.line, last: loc.end.line, length: loc.end.line - loc.start.line + 1 }
  })
  project.dispose()
  const fitting = functions
    .filter(({ isEntered, length }) => isEntered && length >= LINES.least && length <= LINES.most)
    .sort((a, b) => a.file.localeCompare(b.file, 'en') || a.first - b.first)
  const chosen = []
  for (const next of shuffled(fitting, seed)) {
    const overlaps = chosen.some(
      ({ file, first, last }) => file === next.file && first <= next.last && next.first <= last,
    )
    if (!overlaps && chosen.length < count) chosen.push(next)
  }
  return chosen.map(({ file, first, last }) => `${file}:${first}-${last}`)
}
