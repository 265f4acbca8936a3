import { chmodSync, symlinkSync } from 'node:fs'
import { expect } from 'vitest'
import { hosts, test } from '../../support/harness.js'
import { mainHost } from '../../support/hosts.js'
import { incrementally, recorded, runBothWays, runWhileChanging } from '../../support/incremental.js'
import { EditedProject } from '../../support/random-edits.js'
import { shuffled } from '../../support/seeded.js'

const projectOf = (name, digits, pool) => ({
  test: { name, pool, include: [`test/*[${digits}].test.ts`], setupFiles: 'test/setup.ts', css: true },
})

/** These edits break the project or run every test file, so they would hide a fault in judging another. */
const HIDES_OTHERS = /deleted|throw|wrong|error|broken|shadows|arity|set-up|config/

/** The other edits are made two at a time. */
function stepsOf(names) {
  const steps = []
  let open
  for (const name of names) {
    if (HIDES_OTHERS.test(name)) steps.push([name])
    else if (open) open = void open.push(name)
    else steps.push((open = [name]))
  }
  return steps
}

const extraSeeds = Array.from({ length: Number(process.env.EDIT_SEEDS ?? 0) }, (_, index) => 100 + index)
const cases = [
  ...hosts.map(host => [`on ${host}`, host, Number(host.slice(1))]),
  ...extraSeeds.map(seed => [`with seed ${seed}`, mainHost, seed]),
]

test.for(cases)(
  'after each random edit, before or during a run, an incremental run equals a full one, %s',
  { timeout: 800_000 },
  async ([, host, seed], { create }) => {
    const model = new EditedProject(seed)
    const options = {
      host,
      files: model.files(),
      imports: [`process.loadEnvFile('gen/values')`],
      test: { projects: [projectOf('even', '02468', 'forks'), projectOf('odd', '13579', 'threads')] },
      coverage: { exclude: ['**/__mocks__/**'], istanbul: { perTest: seed % 2 === 1 } },
    }
    const project = create(incrementally(options))
    symlinkSync('../packages/lib', project.path('node_modules/lib'))
    await recorded(project)
    const seen = { reused: 0, failed: 0 }

    function save(before) {
      const after = model.files()
      for (const file in { ...before, ...after }) {
        if (!(file in after)) project.remove(file)
        else if (after[file] !== before[file]) project.write({ [file]: after[file] })
      }
      chmodSync(project.path('test/run.sh'), model.isExecutable ? 0o755 : 0o644)
    }

    async function afterEdit(name, edit, isDuringRun) {
      const [before, testFiles] = [model.files(), model.tests.length]
      const mend = edit()
      // Test files that start after such an edit see it, and the others do not.
      if (isDuringRun) await runWhileChanging(project, testFiles - model.below(3), () => save(before))
      else save(before)
      const { results, expected, ran, output } = await runBothWays(project)
      expect(results, `${name}\n${output}`).toEqual(expected)
      seen.reused += model.tests.length - ran.length
      seen.failed += results.exit
      return mend
    }

    // A broken state lasts through the next edit.
    let pending
    const steps = stepsOf(shuffled(Object.keys(model.edits), seed))
    // Little differs on the older versions, so they take a sample.
    const triesAll = host === mainHost
    for (const names of triesAll ? steps : steps.slice(0, 10)) {
      const [mendEarlier, name] = [pending, names.join(' and ')]
      const edit = () => names.map(one => model.edits[one]())[0]
      pending = await afterEdit(name, edit, name === 'a deleted helper' || !model.below(4))
      if (mendEarlier)
        await afterEdit(`mending, after ${name}`, () => (pending?.(), (pending = undefined), mendEarlier()))
    }
    expect(seen.reused).toBeGreaterThan(10)
    if (triesAll) expect(seen.failed).toBeGreaterThan(2)
  },
)
