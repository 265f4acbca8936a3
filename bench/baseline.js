// What `baseline` costs on zod. It is far less than two runs differ by, so the time of its own stage is taken. That
// stage runs alone in the main process and waits for git, so its wall time stands for CPU time.
import { readdirSync, statSync } from 'node:fs'
import { BASELINES } from '../test/support/baseline.js'
import { startRepository } from '../test/support/repository.js'
import { measure, printTable } from './measure.js'
import { workloads } from './workloads.js'

const edit =
  (...files) =>
  project => {
    for (const file of files.map(name => `src/v4/${name}`)) project.write({ [file]: `void 0\n${project.read(file)}` })
  }

/** Each change adds to those before it. A source is parsed if it is edited or has a loss, and zod's largest is long. */
const CHANGES = {
  'Two sources edited': edit('core/registries.ts', 'core/errors.ts'),
  'A test file deleted too': project => project.remove('src/v4/classic/tests/map.test.ts'),
  'The largest source edited too': edit('core/schemas.ts'),
}

async function row(project, name) {
  const { cpu, wall, output } = await measure(project, ['--coverage'], { DEBUG: 'vitest:coverage' })
  const seconds = /baseline: (\d+) ms/.exec(output)[1] / 1000
  const sizeOf = file => statSync(project.path(file)).size
  const size = Math.max(...readdirSync(project.path(BASELINES)).map(file => sizeOf(`${BASELINES}/${file}`)))
  const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`
  return [
    name,
    project.json('coverage/lost.json').lostLines ?? '',
    seconds.toFixed(2),
    percent(seconds, cpu - seconds),
    percent(seconds, wall - seconds),
    Math.round(size / 1024),
    percent(size, sizeOf('coverage/coverage-final.json')),
  ]
}

export async function benchmarkBaseline({ host }) {
  const rows = []
  for (const perTest of [false, true]) {
    const coverage = { reporter: ['text-summary', 'json', 'lcov'], istanbul: { baseline: true, perTest } }
    const project = workloads.zod({ host, coverage })
    const { git, commit } = startRepository(project.root)
    const suffix = perTest ? ', `perTest`' : ''
    rows.push(await row(project, `The first baseline${suffix}`))
    for (const [name, change] of Object.entries(CHANGES).slice(0, perTest ? 1 : undefined)) {
      change(project)
      commit()
      rows.push(await row(project, name + suffix))
      // Each row is the first run of its branch, as in CI.
      for (const file of readdirSync(project.path(BASELINES)))
        if (!file.startsWith(git('rev-parse', 'main'))) project.remove(`${BASELINES}/${file}`)
    }
    project.dispose()
  }
  const header = ['Run', 'Lost lines', 'Stage, s', 'Of CPU time', 'Of wall time', 'Stored KB', 'Of the JSON report']
  printTable(`A baseline of zod on ${host}`, header, rows)
}
