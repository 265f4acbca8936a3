// Both engines, and stock istanbul-lib-instrument, on real files from the npm packages that the tests install.
import { readFileSync, statSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { globSync } from 'tinyglobby'
import { expect, test } from 'vitest'
import { loadEngine } from '../src/compile/instrument/engine.ts'
import { itemsOf } from '../src/record/model/istanbul-data.ts'
import { LINE_BREAKS, LineTable } from '../src/syntax/parsing/position.ts'
import { repository } from '../test/support/hosts.js'
import { compilerFor, engines } from '../test/support/instrumented.js'

const MAX_BYTES = 200_000
/** Stock Istanbul is slow, so it checks one file in this many. */
const STOCK_STRIDE = 5

function attempt(work) {
  try {
    return work()
  } catch {
    return undefined
  }
}

function places({ statements, functions, branches }, at = value => value) {
  const span = item => item && `${at(item.start)}-${at(item.end)}`
  const described = [
    ...statements.filter(item => !item.isAdded).map(item => `statement ${span(item)}`),
    ...functions.map(item => `function ${span(item.decl)} ${span(item.body)}`),
    ...branches.filter(item => item.arms.length).map(item => `${item.type} ${span(item)} ${item.arms.map(span)}`),
  ]
  return described.sort()
}

test('the engines agree', () => {
  const paths = globSync(['node_modules/**/*.{js,mjs,cjs}', 'test/hosts/v4/node_modules/**/*.{js,mjs,cjs}'], {
    cwd: repository,
    absolute: true,
  })
  const sources = new Map(
    paths.filter(path => statSync(path).size < MAX_BYTES).map(path => [readFileSync(path, 'utf8'), path]),
  )
  const compilers = engines.map(engine => compilerFor(engine))
  const babel = loadEngine('babel')
  const stock = createInstrumenter({ esModules: true, autoWrap: true, compact: true })
  const counts = { compared: 0, refusedByBoth: 0, comparedWithStock: 0 }
  const faults = []

  for (const [code, path] of sources) {
    const results = compilers.map(compiler =>
      attempt(() => compiler.compile({ moduleId: path, code, map: undefined }, true)),
    )
    if (!results.some(Boolean)) counts.refusedByBoth++
    else if (!results.every(Boolean)) faults.push(`only ${engines[results.findIndex(Boolean)]} reads ${path}`)
    if (!results.every(Boolean)) continue
    counts.compared++

    // Equal code has equal counts. Only the identity, which takes in the engine, may differ.
    const [one, other] = results.map(({ variant, output }) => [
      variant.layout,
      output?.code.replaceAll(variant.id, '').replaceAll(`cov_${variant.id.slice(0, 6)}`, 'cov'),
    ])
    if (!isDeepStrictEqual(one, other)) faults.push(`the engines differ on ${path}`)
    if (results[0].output && !attempt(() => compilers[1].parse(results[0].output.code, 'js')))
      faults.push(`the output does not parse for ${path}`)

    if (
      counts.compared % STOCK_STRIDE ||
      /istanbul\s+ignore/.test(code) ||
      !attempt(() => stock.instrumentSync(code, path))
    )
      continue
    counts.comparedWithStock++
    const lines = new LineTable(code, LINE_BREAKS.language)
    const planned = places(babel.plan(code, babel.parse(code, 'js').root, []), offset => lines.positionAt(offset))
    if (!isDeepStrictEqual(planned, places(itemsOf(stock.lastFileCoverage()))))
      faults.push(`stock Istanbul differs on ${path}`)
  }
  console.log(counts)
  expect(faults).toEqual([])
  expect(counts.compared).toBeGreaterThan(3000)
})
