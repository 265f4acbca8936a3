// The mapper that transforms use, held to istanbul-lib-source-maps on the source maps of real compilers.
import { transformSync as babel } from '@babel/core'
import { transformSync as esbuild } from 'esbuild'
import libCoverage from 'istanbul-lib-coverage'
import { createInstrumenter } from 'istanbul-lib-instrument'
import libSourceMaps from 'istanbul-lib-source-maps'
import { expect, test } from 'vitest'
import { remapRecorded } from '../../../src/measure/merge/input-source-map.ts'
import { emptyCounts, toFileCoverages } from '../../../src/record/model/istanbul-data.ts'
import { compilerFor } from '../../support/instrumented.js'
import { randomProgram } from '../../support/random-program.js'

const SOURCE = '/project/source.js'
const BUILT = '/project/built.js'

function withEsbuild(source, options) {
  const { code, map } = esbuild(source, { sourcemap: true, sourcefile: SOURCE, ...options })
  return { code, map: JSON.parse(map) }
}

const compilers = {
  'esbuild': source => withEsbuild(source),
  'esbuild, lowering': source => withEsbuild(source, { target: 'es2017' }),
  'esbuild, minifying': source => withEsbuild(source, { minify: true }),
  'Babel': source => babel(source, { sourceMaps: true, sourceFileName: SOURCE, configFile: false }),
}

function stockData({ code, map }) {
  const instrumenter = createInstrumenter({ esModules: true })
  instrumenter.instrumentSync(code, BUILT, map)
  return instrumenter.lastFileCoverage()
}

function places({ statementMap, fnMap, branchMap }) {
  const at = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`
  return {
    statements: Object.values(statementMap).map(at).sort(),
    functions: Object.values(fnMap)
      .map(({ decl }) => at(decl))
      .sort(),
    branches: Object.values(branchMap)
      .map(({ locations }) => locations.map(at).join())
      .sort(),
  }
}

function ownPlaces({ code, map }, searchesEarlierLines) {
  const { layout } = compilerFor('babel', { searchesEarlierLines }).compile(
    { moduleId: BUILT, code, map },
    false,
  ).variant
  return places(toFileCoverages(layout, emptyCounts(layout))[0])
}

test.for(Object.keys(compilers))('every item has the place that the library gives it: %s', async name => {
  for (let seed = 1; seed <= 25; seed++) {
    const built = compilers[name](`export function run() {\n${randomProgram(seed, { observesNames: false })}\n}`)
    const generated = libCoverage.createCoverageMap({ [BUILT]: stockData(built) })
    const remapped = await libSourceMaps.createSourceMapStore().transformCoverage(generated)
    expect(ownPlaces(built, false), `seed ${seed}`).toEqual(places(remapped.fileCoverageFor(SOURCE)))
  }
})

test("a statement that ends in a template literal has the same place in other tools' data", async () => {
  const built = withEsbuild('export function text(a) {\n  a()\n  return `one\ntwo\n`\n}\n')
  const [remapped] = await remapRecorded(stockData(built), built.map)
  expect(places(remapped).statements).toHaveLength(2)
  expect(places(remapped)).toEqual(ownPlaces(built, true))
})
