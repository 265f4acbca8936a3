// `mutate` beside StrykerJS, on the same lines of zod. Both start at the same moment, each in a copy of the project.
import { parse } from '@babel/parser'
import { mutantsIn } from '../test/support/mutants.js'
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
  printRuns(times[0].output, results[0])
  printShare(...results.map(mutants => mutants.filter(hasSurvived)))
}

const hasSurvived = ({ status }) => status === 'Survived'

/** Sorts the runs of single test files by what they were for. */
function printRuns(output, mutants) {
  const runs = Array.from(output.matchAll(/({"testFile".*?}): /g), match => JSON.parse(match[1]))
  const survivors = new Set(mutants.filter(hasSurvived).map(({ id }) => Number(id)))
  const withMutant = runs.filter(({ mutant }) => mutant !== undefined)
  const ofKills = withMutant.filter(({ mutant }) => !survivors.has(mutant))
  const kills = new Set(ofKills.map(({ mutant }) => mutant)).size
  const repeats = ofKills.filter(({ patience }) => patience > 1).length
  printTable(
    'The runs of mutate',
    ['Runs of a test file', 'Count'],
    [
      ['Survivors, in each file where they make a difference', withMutant.length - ofKills.length],
      ['The failures that kill', kills],
      ['Repeats of those failures', repeats],
      ['Files that pass before another one kills the mutant', ofKills.length - kills - repeats],
      ['Runs without a mutant, after failures', runs.length - withMutant.length],
    ],
  )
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
