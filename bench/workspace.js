// What `check` costs in a workspace of which five packages ran, and the others are carried.
import { Project } from '../test/support/project.js'
import { startRepository } from '../test/support/repository.js'
import { member } from '../test/support/workspace.js'
import { measureNode, median, printTable } from './measure.js'
import { nestedIfs, range } from './workloads.js'

const FILES = 100
const RAN = 5
const coverage = {
  include: ['packages/*/src/**'],
  reporter: ['text-summary', 'lcovonly', 'cobertura', 'markdown', 'explorer'],
  thresholds: { lines: 10 },
  istanbul: { patch: { base: 'main', thresholds: { lines: 0 } }, baseline: { maxLost: 0, dir: '../baselines' } },
}

const TESTS = `import { expect, test } from 'vitest'
const modules = import.meta.glob('./src/m{1,2,3,4,5,6,7}*.ts', { eager: true })
test.for(Object.keys(modules))('%s', name => {
  Object.values(modules[name]).forEach((f, index) => expect(f(index)).toBeTypeOf('number'))
})
`

/** Each source has 100 lines, and tests load three in four. */
function filesOf(index) {
  const source = file =>
    range(5)
      .map(at => `${nestedIfs(index * FILES + file, at)}\n`)
      .join('')
  const sources = Object.fromEntries(range(FILES).map(file => [`src/m${file}.ts`, source(file)]))
  return member(`packages/p${index}`, { ...sources, 'all.test.js': TESTS })
}

async function row(host, rounds, count) {
  const manifest = { 'package.json': JSON.stringify({ type: 'module', workspaces: ['packages/*'] }) }
  const project = new Project({ host, coverage, files: Object.assign(manifest, ...range(count).map(filesOf)) })
  const { commit } = startRepository(project.root)
  async function runTests(indexes) {
    while (indexes.length) await project.vitest(['run'], { cwd: project.path(`packages/p${indexes.pop()}`) })
  }
  const check = () =>
    measureNode(project, [
      `${project.install}/node_modules/vitest-istanbul/dist/cli.js`,
      'check',
      'packages/*/coverage',
    ])
  const all = range(count)
  await Promise.all([runTests(all), runTests(all)])
  const whole = await check()

  for (const index of range(count)) project.remove(`packages/p${index}/coverage`)
  for (const file of range(RAN).map(index => `packages/p${index}/src/m1.ts`))
    project.write({ [file]: `void 0\n${project.read(file)}` })
  commit()
  await runTests(range(RAN))
  const runs = []
  for (let round = 0; round < rounds; round++) runs.push(await check())
  if (runs[0].output.match(/\| carried/g).length !== count - RAN) throw new Error(runs[0].output)
  if (!process.env.KEEP_PROJECTS) project.dispose()
  const cells = ({ wall, megabytes }) => [wall.toFixed(1), Math.round(megabytes)]
  const middle = key => median(runs.map(run => run[key]))
  return [count, count * FILES, ...cells({ wall: middle('wall'), megabytes: middle('megabytes') }), ...cells(whole)]
}

export async function benchmarkWorkspace({ host, rounds = 3 }) {
  const header = ['Packages', 'Files', `${RAN} ran: wall s`, 'Peak MB', 'All ran: wall s', 'Peak MB']
  printTable(`check in a workspace on ${host}`, header, [await row(host, rounds, 10), await row(host, rounds, 100)])
}
