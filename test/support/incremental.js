import { relative } from 'node:path'
import { untilWritten } from './project.js'
import { startRepository } from './repository.js'

/** The options of a project that runs incrementally, and reports even when tests fail. */
export const incrementally = ({ coverage = {}, ...options } = {}, incremental = true) => ({
  ...options,
  coverage: { reportOnFailure: true, ...coverage, istanbul: { ...coverage.istanbul, incremental } },
})

/** Gives a project a repository and its first records. */
export async function recorded(project) {
  startRepository(project.root)
  const { exit, output } = await runAndList(project)
  if (exit !== 0) throw new Error(output)
  return project
}

/** Adds the test files that ran, and those that failed, by Vitest's own account. */
export async function runAndList(project, args = [], { directory = 'coverage', ...options } = {}) {
  const list = `node_modules/${directory.replaceAll('/', '-')}.json`
  project.remove(list)
  const reporters = ['--reporter=dot', '--reporter=json', `--outputFile.json=${list}`]
  const result = await project.run([...reporters, `--coverage.reportsDirectory=${directory}`, ...args], options)
  const files = project.exists(list) ? project.json(list).testResults : []
  const namesOf = results => results.map(({ name }) => relative(project.root, name)).sort()
  const stored = name => (project.exists(`${directory}/${name}`) ? project.json(`${directory}/${name}`) : undefined)
  const { sets, tests, files: entries } = stored('tests.json') ?? {}
  return {
    ...result,
    ran: namesOf(files),
    /** All that has to equal a full run's. */
    results: {
      exit: result.exit,
      failed: namesOf(files.filter(({ status }) => status === 'failed')),
      coverage: stored('coverage-final.json'),
      patch: stored('patch.json'),
      perTest: { sets, tests, entries },
    },
  }
}

/** Runs every test file, and calls `change` once `count` of them have ended. The run waits for it. */
export async function runWhileChanging(project, count, change) {
  const [asked, done] = ['node_modules/.asked', 'node_modules/.done']
  project.write({
    'node_modules/.waits.mjs': `import fs from 'node:fs'
      let ended = 0
      export default class {
        onTestModuleEnd() {
          if (++ended !== ${count}) return
          fs.writeFileSync('${asked}', '')
          while (!fs.existsSync('${done}')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)
        }
      }`,
  })
  for (const path of [asked, done, 'node_modules/.cache/vitest-istanbul-incremental']) project.remove(path)
  const run = runAndList(project, ['--reporter=./node_modules/.waits.mjs'])
  await untilWritten(project, asked, run)
  try {
    change()
  } finally {
    project.write({ [done]: '' })
  }
  return run
}

/** An incremental run beside a full one of the same files. */
export async function runBothWays(project, args = []) {
  // Vitest's module cache would not notice all that these tests change.
  const withoutCache = project.host === 'v5' ? ['--no-fsModuleCache'] : []
  const [incremental, full] = await Promise.all([
    runAndList(project, args),
    runAndList(project, [...args, '--coverage.istanbul.incremental=false', ...withoutCache], {
      directory: 'node_modules/full',
    }),
  ])
  return { ...incremental, expected: full.results }
}
