import { transformSync } from '@babel/core'
import { expect, test } from 'vitest'
import { compilerFor, engines, evaluate, hitsByPlace, runInstrumented } from '../../support/instrumented.js'
import { randomProgram } from '../../support/random-program.js'

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 60) }, (_, index) => index + 1)
const compilers = engines.map(engine => compilerFor(engine, { shortCircuits: true }))
const isShortCircuit = line => /optional-|logical-assignment/.test(line)

function armsOf({ branchMap, b }) {
  const ids = Object.keys(b).filter(id => isShortCircuit(branchMap[id].type))
  return ids
    .sort((x, y) => branchMap[x].locations[1].start.column - branchMap[y].locations[1].start.column)
    .map(id => b[id])
}

test.for([
  [
    'for (const a of [null, {}, { b: {} }, { b: {} }]) a?.b?.c',
    [
      [1, 3],
      [1, 2],
    ],
  ],
  [
    'for (const a of [null, {}, { f() {} }]) a?.f?.()?.x',
    [
      [1, 2],
      [1, 1],
      [1, 0],
    ],
  ],
  [
    'const a = null; (a?.b)?.c',
    [
      [1, 0],
      [1, 0],
    ],
  ],
  ['for (const a of [{ f() { throw 1 } }, {}]) try { a.f?.() } catch {}', [[1, 1]]],
  ['try { null.f?.() } catch {}', [[0, 0]]],
  ['const seen = [1, 1]; const fib = n => (seen[n] ??= fib(n - 1) + fib(n - 2)); fib(4)', [[4, 3]]],
  [
    'let a = 0; a &&= 1; a ||= 1',
    [
      [1, 0],
      [0, 1],
    ],
  ],
  ['const a = null; /* istanbul ignore next */ a?.b', []],
])('%s', ([source, expected]) => {
  for (const compiler of compilers) expect(armsOf(runInstrumented(compiler, source).coverage)).toEqual(expected)
})

test('a link that is passed over counts nothing while another call goes on', () => {
  const source =
    'function* f() { (yield)?.m?.() }; const all = [f(), f()]; all.map(g => g.next()); all[0].next({ m() {} }); ' +
    'all[1].next()'
  expect(armsOf(runInstrumented(compilers[0], source).coverage)).toEqual([
    [1, 1],
    [0, 1],
  ])
})

/** How often any short circuit went on, by a tally that Babel puts into what each would pass over. */
function timesWentOn(source) {
  const plugin = ({ types: t }) => {
    const tally = value => t.sequenceExpression([t.updateExpression('++', t.identifier('wentOn.count')), value])
    function OptionalMemberExpression({ node }) {
      if (!node.optional) return
      node.property = tally(node.computed ? node.property : t.stringLiteral(node.property.name))
      node.computed = true
    }
    const OptionalCallExpression = ({ node }) =>
      void (node.optional && node.arguments.unshift(t.spreadElement(tally(t.arrayExpression()))))
    const AssignmentExpression = ({ node }) => void (node.operator.length === 3 && (node.right = tally(node.right)))
    return { visitor: { OptionalMemberExpression, OptionalCallExpression, AssignmentExpression } }
  }
  const options = { configFile: false, plugins: [plugin], parserOpts: { allowReturnOutsideFunction: true } }
  const wentOn = { count: 0 }
  evaluate(transformSync(source, options).code, { wentOn })
  return wentOn.count
}

test('generated programs behave the same, on both engines and with both kinds of counters', () => {
  const early = compilerFor('oxc', { shortCircuits: true, sourceOnly: true })
  for (const seed of seeds) {
    const source = randomProgram(seed, { observesNames: true, shortCircuits: true })
    const plain = evaluate(source)
    expect(plain.thrown, source).not.toBe('SyntaxError')
    const runs = compilers.map(compiler => runInstrumented(compiler, source))
    runs.push(runInstrumented(early, `${source} // useState()`, { asWritten: true }))
    for (const { behaviour, coverage } of runs) {
      expect(behaviour, `seed ${seed}\n${source}`).toEqual(plain)
      expect(hitsByPlace(coverage), `seed ${seed}`).toEqual(hitsByPlace(runs[0].coverage))
    }
  }
})

test('they go on as often as Babel finds, and no other count moves', () => {
  const without = compilerFor('oxc')
  let total = 0
  for (const seed of seeds) {
    const source = randomProgram(seed, { observesNames: false, shortCircuits: true })
    const { coverage } = runInstrumented(compilers[1], source)
    const arms = armsOf(coverage)
    const wentOn = arms.reduce((sum, [, hits]) => sum + hits, 0)
    expect(wentOn, `seed ${seed}\n${source}`).toBe(timesWentOn(source))
    expect(Math.min(0, ...arms.flat())).toBe(0)
    total += wentOn

    const { branches, ...rest } = hitsByPlace(coverage)
    const others = { ...rest, branches: branches.filter(line => !isShortCircuit(line)) }
    expect(others).toEqual(hitsByPlace(runInstrumented(without, source).coverage))
  }
  expect(total).toBeGreaterThan(seeds.length)
})
