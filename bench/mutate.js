// `mutate` beside StrykerJS, on the same lines of zod. Both start at the same moment, each in a copy of the project.
import { parse } from '@babel/parser'
import { mutantsIn } from '../test/support/mutants.js'
import { startRepository } from '../test/support/repository.js'
import { nodesIn } from './function-edits.js'
import { printTable, timeNode } from './measure.js'
import { benchModule } from './workloads.js'
import { newZod, zodRanges } from './zod-ranges.js'

const SEED = 1
const REPORT = 'coverage/mutation.json'

export async function benchmarkMutate() {
  const ranges = await zodRanges(10, SEED)
  console.log(ranges.join('\n'))
  const [own, stryker] = [newZod(), newZod()]
  const settings = {
    mutate: ranges,
    testRunner: 'vitest',
    plugins: [benchModule('@stryker-mutator/vitest-runner/dist/src/index.js')],
    reporters: ['json'],
    jsonReporter: { fileName: REPORT },
    dryRunTimeoutMinutes: 20,
  }
  stryker.write({ 'stryker.config.json': JSON.stringify(settings) })
  const times = await Promise.all([
    timeNode(own, [`${own.install}/node_modules/vitest-istanbul/dist/cli.js`, 'mutate', ...ranges], {
      DEBUG: 'vitest:mutate',
    }),
    timeNode(stryker, [benchModule('@stryker-mutator/core/bin/stryker.js'), 'run']),
  ])
  const results = [own, stryker].map(project => mutantsIn(project.json(REPORT)))
  for (const project of process.env.KEEP_PROJECTS ? [] : [own, stryker]) project.dispose()

  const rows = ['mutate', 'StrykerJS'].map((name, index) => {
    const { cpu } = times[index]
    const tried = results[index].filter(({ status }) => /^(Killed|Survived|Timeout)$/.test(status)).length
    const survivors = results[index].filter(hasSurvived).length
    return [name, cpu.toFixed(), (cpu / times[1].cpu).toFixed(2), tried, (cpu / tried).toFixed(2), survivors]
  })
  printTable('zod, ten ranges', ['Tool', 'CPU s', '× Stryker', 'Mutants tried', 'CPU s each', 'Survivors'], rows)
  printRuns(times[0].output)
  printShare(...results.map(mutants => mutants.filter(hasSurvived)))
  await printFirstFindings(ranges, results[0].filter(hasSurvived))
}

const hasSurvived = ({ status }) => status === 'Survived'

/** Sorts the runs of single test files by what they were for. */
function printRuns(output) {
  const runs = Array.from(output.matchAll(/({"testFile".*?}): (.*)/g), ([, job, end]) => ({ ...JSON.parse(job), end }))
  const searches = Array.from(output.matchAll(/search of (\d+)/g), ([, count]) => Number(count))
  const passing = count => runs.filter(({ mutants, end }) => end === 'passed' && count(mutants.length)).length
  printTable(
    'The runs of mutate',
    ['Runs of a test file', 'Count'],
    [
      [`In ${searches.length} kept workers`, searches.reduce((sum, count) => sum + count, 0)],
      ['Fresh, and failing', runs.filter(({ end }) => end !== 'passed').length],
      ['Fresh, and passing with one mutant', passing(count => count === 1)],
      ['Fresh, and passing with several', passing(count => count > 1)],
      ['Fresh, without a mutant', passing(count => count === 0)],
    ],
  )
}

/** Seconds until `mutate` prints a survivor. */
async function firstFinding(project, range) {
  const started = performance.now()
  const running = project.cli(['mutate', range])
  const found = new Promise(done => running.child.stdout.on('data', text => text.includes('survived: ') && done()))
  await Promise.race([found, running])
  const seconds = (performance.now() - started) / 1000
  running.child.kill('SIGINT')
  await running
  return seconds.toFixed(1)
}

/** Takes the first three of the functions that have a survivor. */
async function printFirstFindings(ranges, survivors) {
  const holds = (range, { file, line }) => {
    const [name, first, last] = range.split(/:|-(?=\d+$)/)
    return name === file && first <= line && line <= last
  }
  const chosen = ranges.filter(range => survivors.some(mutant => holds(range, mutant))).slice(0, 3)
  const project = newZod()
  startRepository(project.root)
  const rows = []
  for (const range of chosen) rows.push([range, await firstFinding(project, range)])
  await project.measure(['--coverage.istanbul.perTest'])
  for (const row of rows) row.push(await firstFinding(project, row[0]))
  project.dispose()
  printTable('The first finding in one function', ['Function', 'Wall s', 'After a run with perTest'], rows)
}

const trees = new Map()

/** The nodes around a mutant, from the outside in. */
function nodesAround({ source, start, end }) {
  if (!trees.has(source))
    trees.set(source, [...nodesIn(parse(source, { sourceType: 'module', plugins: ['typescript'] }).program)])
  return trees.get(source).filter(node => node.start <= start && end <= node.end)
}

const isMessage = ({ type, callee, key }) =>
  type === 'ThrowStatement' ||
  callee?.object?.name === 'console' ||
  (type === 'ObjectProperty' && key.name === 'message')

/** Counts the functions in which Stryker has a survivor, and those that have a finding, or that one removes. */
function printShare(findings, survivors) {
  const functionOf = mutant => nodesAround(mutant).findLast(node => node.params && node.body)
  const hasFinding = node =>
    findings.some(finding => {
      const removesIt =
        trees.get(finding.source)?.includes(node) && finding.start <= node.start && node.end <= finding.end
      return functionOf(finding) === node || removesIt
    })
  const telling = survivors.filter(mutant => functionOf(mutant) && !nodesAround(mutant).some(isMessage))
  const functions = new Set(telling.map(functionOf))
  const missed = telling.filter(mutant => !hasFinding(functionOf(mutant)))
  const found = functions.size - new Set(missed.map(functionOf)).size
  console.log(`\n${found} of the ${functions.size} functions in which Stryker has a survivor have a finding.`)
  for (const { file, line, source, start, end, replacement } of missed)
    console.log(`  Not found: ${file}:${line} ${JSON.stringify([source.slice(start, end), replacement])}`)
}
