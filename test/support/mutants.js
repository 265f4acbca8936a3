/** Lists the mutants of a `mutation.json`, each with its file, that file's source, its line and its offsets. */
export function mutantsIn(report) {
  return Object.entries(report.files).flatMap(([file, { source, mutants }]) => {
    const lines = source.split('\n')
    const offsetOf = ({ line, column }) => lines.slice(0, line - 1).join('\n').length + Math.sign(line - 1) + column - 1
    return mutants.map(mutant => {
      const { start, end } = mutant.location
      return { ...mutant, file, source, line: start.line, start: offsetOf(start), end: offsetOf(end) }
    })
  })
}

export const withMutant = ({ source, start, end, replacement }) =>
  source.slice(0, start) + replacement + source.slice(end)

/** The oracle: writes a mutant to the disk, and runs the whole suite in a plain Vitest until a test fails. */
export async function verdictOnDisk(project, mutant) {
  const before = project.read(mutant.file)
  project.write({ [mutant.file]: withMutant(mutant) })
  const { exit, output } = await project.vitest(['run', '--bail=1', '--maxWorkers=100%'])
  project.write({ [mutant.file]: before })
  // A mutant that does not compile would fail too, but not because a test noticed it.
  if (/Transform failed|PARSE_ERROR|SyntaxError: Unexpected/.test(output)) return 'CompileError'
  return exit === 0 ? 'Survived' : 'Killed'
}

/** Runs `mutate --json`. `verdicts` has `line replacement: status` for each mutant. */
export async function mutated(project, args, options) {
  const result = await project.cli(['mutate', '--json', ...args], options)
  if (!result.stdout) throw new Error(`mutate exited with ${result.exit}:\n${result.output}`)
  const json = JSON.parse(result.stdout)
  return { ...result, ...json, verdicts: json.mutants.map(each => `${each.line} ${each.replacement}: ${each.status}`) }
}

/** A test file that imports all of `src/a` as `a`. */
export const testsOfA = (body, from = './src/a') =>
  `import { afterAll, beforeAll, expect, test, vi } from 'vitest'\nimport * as a from '${from}'\n${body}\n`
