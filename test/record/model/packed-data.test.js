import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import libCoverage from 'istanbul-lib-coverage'
import { beforeEach, expect, test, vi } from 'vitest'
import { fromCoverageMap } from '../../../src/measure/shards/annotated-data.ts'
import { loadIstanbulReports, loadVitestReports } from '../../../src/output/reports/report-library.ts'
import { writeFigures } from '../../../src/output/reports/write-reports.ts'
import { toStoredFile } from '../../../src/record/formats/file-entry.ts'
import { figuresOf } from '../../../src/record/model/figures.ts'
import { toCoverageMap } from '../../../src/record/model/file-result.ts'
import { emptyCounts, toFileCoverages } from '../../../src/record/model/istanbul-data.ts'
import { packedData, packedItemsOf } from '../../../src/record/model/packed-data.ts'
import { bareRun } from '../../../src/record/model/run.ts'
import { repository } from '../../support/hosts.js'
import { compilerFor } from '../../support/instrumented.js'
import { writeFiles } from '../../support/project.js'
import { randomProgram } from '../../support/random-program.js'

const compiler = compilerFor('babel', { sourceOnly: true })
let root

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'packed-'))
  vi.useFakeTimers({ toFake: ['Date'], now: 0 })
  return () => (vi.useRealTimers(), rmSync(root, { recursive: true }))
})

function itemsOf(name, source) {
  writeFiles(root, { [name]: source })
  const { layout } = compiler.compileAsWritten(join(root, name), source, false).variant
  const counts = emptyCounts(layout)
  for (const hits of [counts.statements, counts.functions, counts.arms])
    hits.forEach((_, row) => (hits[row] = (row * source.length) % 3))
  return { layout, counts }
}

const someItems = () => [
  itemsOf('no-statement.js', 'function empty() {}'),
  ...Array.from({ length: 8 }, (_, seed) => itemsOf(`in${seed % 3}/m${seed}.js`, randomProgram(seed + 1, {}))),
]
const plainData = ({ layout, counts }) => toFileCoverages(layout, counts)[0]
const resultsOf = list => new Map(list.map(data => [data.path, { data }]))

test("packed data has Istanbul's figures, and is stored and handed on without being unpacked", () => {
  for (const items of someItems()) {
    const [packed, plain] = [packedData(items), plainData(items)]
    expect(libCoverage.createFileCoverage(plain).toSummary().toJSON()).toMatchObject(figuresOf(packed))
    expect(toStoredFile({ data: packed })).toEqual(toStoredFile({ data: plain }))
    const run = bareRun(root, resultsOf([packed]))
    const { data } = fromCoverageMap(toCoverageMap(run.files), run).files.get(packed.path)
    expect(packedItemsOf(data)).toBe(items)
    expect(JSON.stringify(packed)).toBe(JSON.stringify(plain))
  }
})

test.for([
  ['changes a table', file => Object.assign(file.s, { 0: 0, 1: 0 })],
  ['replaces a table', file => (file.data.s = { 0: 0, 1: 0 })],
  ['calls a method', file => file.resetHits()],
])('a hook that %s changes the run', ([, change]) => {
  const items = itemsOf('a.js', 'a(); b();;')
  const run = bareRun(root, resultsOf([packedData(items)]))
  const [{ data }] = run.files.values()
  expect(figuresOf(data).statements).toEqual({ covered: 1, total: 2 })
  const map = toCoverageMap(run.files)
  change(map.fileCoverageFor(data.path))
  expect(figuresOf(fromCoverageMap(map, run).files.get(data.path).data).statements).toEqual({ covered: 0, total: 2 })
})

const IN_FILES = ['text', 'text-summary', 'teamcity', 'json', 'json-summary', 'cobertura', 'clover', 'lcovonly']
const REPORTERS = [
  ...IN_FILES.map(name => [name, { file: `${name}.before` }]),
  ['html', {}],
  ['html-spa', { subdir: 'spa' }],
  ['lcov', {}],
  ...IN_FILES.map(name => [name, { file: `${name}.after` }]),
]

async function reportsOf(list, library, reporters) {
  const directory = mkdtempSync(join(root, 'reports'))
  await writeFigures(toCoverageMap(resultsOf(list)), { root, directory, library, reporters })
  const files = readdirSync(directory, { recursive: true }).filter(file => file.includes('.'))
  return Object.fromEntries(files.map(file => [file, readFileSync(join(directory, file), 'latin1')]))
}

test.for([
  ["Istanbul's", loadIstanbulReports],
  ["Vitest's", () => loadVitestReports(pathToFileURL(join(repository, 'dist/provider.js')))],
])('%s reporters write the same bytes for packed data, and leave it packed', async ([, load]) => {
  const [items, library] = [someItems(), await load()]
  const packed = items.map(packedData)
  const reports = await reportsOf(packed, library, REPORTERS)
  expect(reports).toEqual(await reportsOf(items.map(plainData), library, REPORTERS))
  expect(reports['json.before']).toContain('"statementMap":{"0":')
  expect(packed.map(packedItemsOf)).toEqual(items)
})

test('what a custom reporter changes reaches the later reporters, and not the run', async () => {
  writeFiles(root, {
    'reset.cjs': `module.exports = class { execute(context) {
      context.getTree().visit({ onDetail: node => node.getFileCoverage().resetHits() }, context) } }`,
  })
  const reporters = [join(root, 'reset.cjs'), 'json-summary'].map(name => [name, {}])
  const files = someItems().map((items, index) => (index % 2 ? packedData : plainData)(items))
  const reports = await reportsOf(files, loadIstanbulReports(), reporters)
  expect(files).toEqual(someItems().map(plainData))
  expect(JSON.parse(reports['coverage-summary.json']).total.statements).toMatchObject({ covered: 0, pct: 0 })
})
