// The oracle is a log that the functions write themselves.
import { expect } from 'vitest'
import { compared, withBaseline } from '../../support/baseline.js'
import { test } from '../../support/harness.js'
import { LoggingProject } from '../../support/random-commits.js'

const SEEDS = Array.from({ length: Number(process.env.EDIT_SEEDS ?? 2) }, (_, index) => index + 2)
const COMMITS = 8
const LOG = 'node_modules/log.txt'
const SET_UP = `import { appendFileSync } from 'node:fs'\nglobalThis.log = name => appendFileSync('${LOG}', name + ' ')`

test.concurrent.for(SEEDS)(
  'exactly the functions that stopped logging are lost (seed %i)',
  async (seed, { create }) => {
    const model = new LoggingProject(seed)
    const project = create({
      files: { ...model.files(), 'set-up.js': SET_UP },
      test: { setupFiles: ['set-up.js'] },
      // Without `include`, a file that no test loads any more is not in the report.
      coverage: { include: seed % 2 ? ['src/**'] : undefined, istanbul: { baseline: true } },
    })
    await withBaseline(project)
    project.git('checkout', 'main')
    /** By name, whether a function was logged in each run since it was written. */
    const histories = new Map()
    function readLog() {
      const logged = new Set(project.read(LOG).split(' '))
      for (const { name } of model.functions) histories.set(name, `${histories.get(name) ?? ''}${+logged.has(name)}`)
      project.write({ [LOG]: '' })
    }
    const namesIn = losses =>
      losses.flatMap(({ file, items }) =>
        items
          .filter(({ kind }) => kind === 'function')
          .map(({ line }) => /f\d+/.exec(project.read(file).split('\n')[line - 1])[0]),
      )
    readLog()

    let losses = 0
    for (let commit = 0; commit < COMMITS; commit++) {
      const edits = Array.from({ length: 7 }, () => model.edit())
      project.remove('src')
      project.write(model.files())
      project.commit()
      const { lost, unsteady, leftReport } = await compared(project)
      readLog()

      const stopped = model.functions.map(({ name }) => name).filter(name => histories.get(name).endsWith('10'))
      const cameAndWent = stopped.filter(name => /10.*1/.test(histories.get(name)))
      const found = { lost: namesIn(lost).sort(), unsteady: namesIn(unsteady).sort(), leftReport }
      const steady = stopped.filter(name => !cameAndWent.includes(name))
      expect(found, `commit ${commit}: ${edits}`).toEqual({
        lost: steady.sort(),
        unsteady: cameAndWent.sort(),
        leftReport: [],
      })
      losses += steady.length
    }
    expect(losses).toBeGreaterThan(0)
  },
)
