import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { runInThisContext } from 'node:vm'
import { beforeEach, expect, test, vi } from 'vitest'
import providerModule from '../../../src/index.ts'
import { drainStore, offerRegistration, openStore } from '../../../src/platform/runtime/store.ts'
import { compilerFor } from '../../support/instrumented.js'

const { startCoverage, takeCoverage } = providerModule
const source = 'function sign(n) { if (n < 0) return -1; return 1 }\nreturn sign'
const compile = (code = source, moduleId = '/project/a.js') =>
  compilerFor('babel').compile({ moduleId, code, map: undefined }, true).output.code
const load = (...args) => runInThisContext(`(() => { ${compile(...args)} })()`)

// Under `npm run coverage`, this process has a store of its own.
beforeEach(() => {
  vi.stubGlobal('__VITEST_COVERAGE__', undefined)
  return vi.unstubAllGlobals
})

test('takeCoverage returns each hit once, and startCoverage drops those not taken', () => {
  const sign = load()
  sign(1)
  expect(takeCoverage()).toEqual({
    '/project/a.js': { id: expect.any(String), s: { 0: 1, 2: 1, 3: 1 }, f: { 0: 1 }, b: { 0: [0, 1] } },
  })
  expect(takeCoverage()).toEqual({})
  sign(1)
  startCoverage()
  sign(-1)
  expect(takeCoverage()['/project/a.js']).toMatchObject({ s: { 0: 1, 1: 1 }, f: { 0: 1 }, b: { 0: [1, 0] } })
})

test('counts are exact past 2^32', () => {
  const sign = load()
  Object.values(globalThis.__VITEST_COVERAGE__)[0][0] = 2 ** 32
  sign(1)
  expect(takeCoverage()['/project/a.js'].s[0]).toBe(2 ** 32 + 1)
})

test('two variants of one file keep their own counters', () => {
  load()
  load('1; 2')
  expect(Object.values(takeCoverage()).map(({ s }) => s)).toEqual([{ 3: 1 }, { 0: 1, 1: 1 }])
})

test.for([3, 64, 65, 500])('a module of %i statements that is loaded twice adds to the same counters', count => {
  const moduleId = '/my project/ä "b".js'
  for (let time = 0; time < 2; time++) load('1;'.repeat(count), moduleId)
  expect(takeCoverage()).toEqual({
    [moduleId]: { id: expect.any(String), s: { ...Array(count).fill(2) }, f: {}, b: {} },
  })
})

/** Runs `work` while every method of arrays and strings throws, apart from iteration. */
function withBrokenMethods(work) {
  const methods = [Array.prototype, String.prototype].flatMap(owner =>
    Object.getOwnPropertyNames(owner).flatMap(name => (name === 'length' ? [] : { owner, name, real: owner[name] })),
  )
  for (const { owner, name } of methods) owner[name] = undefined
  try {
    return work()
  } finally {
    for (const { owner, name, real } of methods) owner[name] = real
  }
}

test.for([
  ['with the runtime', '', true],
  ['before the runtime', '', false],
  ['before its body has run', 'sign(1);', true],
])('a module is counted %s, whatever methods a test has stubbed', ([, earlyCall, hasRuntime]) => {
  if (hasRuntime) offerRegistration(openStore())
  const module = runInThisContext(`() => { ${earlyCall}${compile()} }`)
  const { taken, raw } = withBrokenMethods(() => {
    const sign = module()
    sign(-1)
    const taken = takeCoverage()
    sign(-1)
    return { taken, raw: drainStore(undefined, true) }
  })
  expect(taken['/project/a.js']).toMatchObject({ f: { 0: earlyCall ? 2 : 1 }, b: { 0: [1, earlyCall ? 1 : 0] } })
  expect(raw['/project/a.js'].counts).toBe('1,1,0,0,0')
})

test.for(['global\\u0054his', '\\u{67}lobalThis'])('a module may declare %s', name => {
  expect(load(`const ${name} = 3; return ${name}`)).toBe(3)
  expect(takeCoverage()['/project/a.js'].s).toEqual({ 0: 1, 1: 1 })
})

test("another instrumenter's data is taken with its maps, and zeroed", () => {
  const entry = { path: 'b.js', statementMap: { 0: {} }, s: { 0: 2 }, f: { 0: 1 }, b: { 0: [1, 3] } }
  globalThis.__VITEST_COVERAGE__ = { 'b.js': structuredClone(entry) }
  expect(takeCoverage()).toEqual({ 'b.js': entry })
  expect(globalThis.__VITEST_COVERAGE__['b.js']).toMatchObject({ s: { 0: 0 }, f: { 0: 0 }, b: { 0: [0, 0] } })
})

test('an instrumented module carries no locations, and keeps its lines', () => {
  expect(compile()).not.toMatch(/statementMap|line|mappings/)
  expect(compile().split('\n')).toHaveLength(2)
})

test('the built entries can be required, and the worker entry imports nothing', () => {
  const require = createRequire(import.meta.url)
  for (const entry of ['vitest-istanbul', 'vitest-istanbul/browser'])
    expect(Object.keys(require(entry).default)).toEqual(['startCoverage', 'takeCoverage', 'getProvider'])
  expect(require('vitest-istanbul/plugin').istanbul().name).toBe('vitest-istanbul')
  expect(readFileSync(new URL('../../../dist/index.mjs', import.meta.url), 'utf8')).not.toMatch(
    /\bimport\s*[{"*\w]|require\(/,
  )
})
