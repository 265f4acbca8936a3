import { expect, test } from 'vitest'
import { annotate } from '../../../src/lines/what-ran/annotation.ts'
import { figuresOf, hasMisses } from '../../../src/record/model/figures.ts'
import { whatRan } from '../../../src/lines/what-ran/what-ran.ts'
import { parseOriginal } from '../../../src/syntax/parsing/original.ts'
import { compilerFor, runInstrumented } from '../../support/instrumented.js'
import { randomProgram } from '../../support/random-program.js'

const compiler = compilerFor('babel', { shortCircuits: true })
const reading = { parse: compiler.parse, ignoreClassMethods: [] }

function annotated(source) {
  const result = { data: runInstrumented(compiler, source).coverage }
  result.data.path = '/project/source.js'
  return { result, ...annotate(result, parseOriginal(result.data.path, source, compiler.parse), reading) }
}

/** The source with each miss between « and », and its reason. */
function marked(source) {
  const lines = source.split('\n')
  for (const { line, column, endLine, endColumn, reason } of annotated(source).misses.toReversed()) {
    lines[endLine - 1] = `${lines[endLine - 1].slice(0, endColumn)}»${lines[endLine - 1].slice(endColumn)}`
    lines[line - 1] = `${lines[line - 1].slice(0, column)}«${reason}|${lines[line - 1].slice(column)}`
  }
  return lines.join('\n')
}

test.each([
  'log(0) ? «branch|{\n  a: 1,\n\n  // note\n  b: 2,\n}» : 3',
  '«function|function a() {\n  if (1) return\n}»\n«function|function b() {}»',
  'function a() {\n  return\n  «statement|log(1)\n  log(2)»\n}\na()',
  '«else|»if (log(1)) log(2)',
  '«branch|»if (log(0)) {} else log(2)',
  'if (log(0)) {\n  «branch|log(1)»\n} else if (log(1)) log(2)\nelse «branch|log(3)»',
  'const a = [];«stop|»a?.length',
  '[].map(«function|n => n»)',
])('the exact misses in %j', expected => {
  expect(marked(expected.replace(/«\w+\||»/g, ''))).toBe(expected)
})

test.each([
  ['log(0) ? 1 : 2', 'branch never taken: `log(0)` was never true'],
  ['if (log(1)) {\n  log(2)\n} else {\n  log(3)\n}', 'branch never taken: `log(1)` was never false'],
  ['if (log(0)) {}', 'branch never taken: `log(0)` was never true'],
  ['if (\n  log(1) +\n  1\n) log(2)', 'missing else never taken: `log(1) + 1` was never false'],
  ['log(0) && log(1) && log(2)', 'branch never taken: `log(0)` was never true'],
  ['log(1) || 2', 'branch never taken: `log(1)` was never false'],
  ['log(1) ?? 2', 'branch never taken: `log(1)` was never null or undefined'],
  ['const { size = 1 } = { size: 2 }', 'branch never taken: the default of `size` was never used'],
  ['switch (log(1)) { case 1: break; case 2: }', 'branch never taken: `log(1)` was never `2`'],
  ['switch (log(1)) { case 1: break; default: }', 'branch never taken: `log(1)` always matched a case'],
  ['for (const item of []) log(item)', 'branch never taken: the loop never ran its body'],
  ['try {} catch { log(1) }', 'branch never taken: the `try` never threw'],
  ['log(1)?.toFixed', 'short circuit never stopped: `log(1)` was never null or undefined'],
  ['log(null)?.toFixed', 'branch never taken: `log(null)` was always null or undefined'],
  ['let a = 0; a ||= 1', 'short circuit never stopped: `a` was always false'],
  ['function refund() {\n  if (1) return\n}', 'function never called: `refund`'],
  ['const size = list => list.length', 'function never called: `size`'],
  ['class Cart { get total() {} }', 'function never called: `get Cart.total`'],
  ['class A {\n  [Symbol.iterator]() {\n    log(1)\n  }\n}', 'function never called: `A[Symbol.iterator]`'],
  ['function* each() {}\neach()', 'function never called: `each`, or never iterated'],
  ['log({ onError: () => {} })', 'function never called: `onError`'],
  ['[].concat([]).map(n => {\n  log(n)\n})', 'function never called: the callback of `.map`'],
  ['(() => () => 1)()', 'function never called: the one that is returned'],
])('the one miss in %j is described', (source, description) => {
  expect(annotated(source).misses.map(miss => miss.description)).toEqual([description])
})

test('hits, states and ignored columns', () => {
  const { lines } = annotated(
    'function f(n) {\n  return n ? 1 : /* istanbul ignore next */ log(2)\n}\nf(1), f(1)\n\nif (!f) f()',
  )
  expect(lines.map(({ state, hits }) => [state, hits])).toEqual([
    ['covered', 2],
    ['covered', 2],
    [undefined, undefined],
    ['covered', 1],
    [undefined, undefined],
    ['partly', 1],
  ])
  expect(lines[1].ignored).toEqual([{ start: 44, end: 50 }])
})

test('a header whose default value was never needed ran in part', () => {
  expect(annotated('function f(a = 1) {\n  return a\n}\nf(2)').lines[0]).toMatchObject({ state: 'partly', hits: 1 })
})

test('in generated programs, the display agrees with the gate and shows every miss', () => {
  for (let seed = 1; seed <= 100; seed++) {
    const source = randomProgram(seed, {})
    const { result, lines, misses } = annotated(source)
    if (hasMisses(figuresOf(result.data))) expect(misses.length, source).toBeGreaterThan(0)
    for (const [line, { isCovered, isPartly, missed }] of whatRan(result, source, reading).lines) {
      const shown = lines[line - 1]
      expect(shown.state !== 'missed', `line ${line} of\n${source}`).toBe(isCovered || isPartly)
      const isShown = ({ column }) => shown.missed.some(({ start, end }) => start <= column && column < end)
      expect(missed.every(isShown), `line ${line} of\n${source}`).toBe(true)
    }
  }
})
