// Which mutants are chosen, and that each switch does what its edit would.
import { Script } from 'node:vm'
import { expect, test } from 'vitest'
import { findMutants } from '../../src/mutate/mutants/find-mutants'
import { withLoopCounters, withSwitches } from '../../src/mutate/mutants/switches'
import { diffOf } from '../../src/mutate/output/diff'
import { STEP_KEY, SWITCH_KEY } from '../../src/mutate/protocol'
import { loadBabelParser } from '../../src/syntax/parsing/babel-parser'
import { parseOriginal } from '../../src/syntax/parsing/original'
import { withMutant } from '../support/mutants.js'
import { randomProgram } from '../support/random-program.js'

const parse = loadBabelParser()

function mutantsOf(text, { file = 'a.tsx', lines, ignoreClassMethods = [] } = {}) {
  const original = parseOriginal(file, text, parse)
  const all = new Set(lines ?? text.split('\n').map((_, index) => index + 1))
  return findMutants({ file, original, lines: all, ignoreClassMethods, firstId: 0 }).mutants
}

const edited = (text, options) => mutantsOf(text, options).map(mutant => withMutant({ ...mutant, source: text }))

test.for([
  ['if (a) b()', ['if (a || true) b()', 'if (a && false) b()']],
  ['if (a >= 1) b()', ['if (a >= 1 || true) b()', 'if (a > 1) b()']],
  ['if (a && b > 1) c()', ['if ((a || true) && b > 1) c()', 'if (a && b >= 1) c()']],
  ['if (a || b) {}', ['if (a && false || b) {}', 'if (a || b && false) {}']],
  ['if (a ?? b) {}', ['if ((a ?? b) || true) {}', 'if ((a ?? b) && false) {}']],
  ['while (a) {}', ['while (a && false) {}']],
  ['const x = a || b || c', ['const x = (a || b) && c']],
  ['const x = (a || b) || c', ['const x = (a || b) && c']],
  ['const x = a && b', ['const x = a || b']],
  ['const x = a ?? 1', ['const x = a && 1']],
  ['const x = a+-b', ['const x = a- -b']],
  ['const x = (a /* + */) * (b as number)', ['const x = (a /* + */) / (b as number)']],
  [
    'const x = <p>{a && <b />}</p>',
    ['const x = <p>{(a || true) && <b />}</p>', 'const x = <p>{a && false && <b />}</p>'],
  ],
  ['if (1) a = 2; else await b?.()', ['if (1) {} else await b?.()', 'if (1) a = 2; else {}']],
  ['function f() { a() }', ['function f() {}']],
  ['const f = () => a', ['const f = () => undefined']],
  ['function f() { return true }', ['function f() {}', 'function f() { return false }']],
  ['class A extends B { constructor() { super(); let a } }', ['class A extends B { constructor() { super(); ; } }']],
  ['const x = a > b ? a : b', ['const x = a > b || true ? a : b', 'const x = a > b && false ? a : b']],
])('%s', ([text, expected]) => {
  expect(edited(text)).toEqual(expected)
})

test.for([
  ['logging', 'function f() { if (a > 1) console.log(a + 1); b && this.logger.warn(c()); debug(a - 1) }'],
  ['other logging', 'console.table(a); this.log(b); getLogger().info(c); for (const d of e > f) { log(d) }'],
  [
    'logging in other shapes',
    'function f() { return console.log(a) }\nlogger.child(b).info(c)\nd.forEach(e => log.info(e))',
  ],
  ['what is only logged', 'const took = now - start\nlet count = 0\ncount++\nlog.info(took, count)'],
  [
    'the set-up of an error',
    'class A extends Error { constructor() { super(); this.message = a + b; Error.captureStackTrace(this) } }',
  ],
  ['a formatted message', 'const message = format(a + b)\nthrow new Error(message)'],
  ['a thrown value', 'throw a ? b : c'],
  ['the message of a subclass', 'class A extends TypeError { constructor() { super(a ? b : c) } }'],
  ['an error without new', 'const e = Error(a ? b : c)'],
  ['a neutral operand', 'const x = a * 1, y = b - 0'],
  ['a template', 'const x = a + `b`'],
  ['a thrown error', 'throw new Error(a > 1 ? b + c : d)'],
  ['a message', 'let text = a ? b : c\ntext += d\nconst e = new RangeError(text)'],
  ['joined text', 'const x = "a" + b + c'],
  ['types', 'enum A { b = 1 + 2 }\ndeclare const c = 1 + 2\ntype D = 1 extends 2 ? 3 : 4'],
  ['empty functions', 'const f = () => {}, g = () => null, h = function () { return }'],
  ['hints', '/* istanbul ignore next */\nfunction f() { a() }\n/* v8 ignore start */\nb()\n/* v8 ignore stop */'],
  ['an ignored arm', '/* istanbul ignore else */\nif (a) { let b }'],
  [
    'Stryker comments',
    '// Stryker disable next-line all: no\n\na()\n// Stryker disable Foo,Bar\nb()\n// Stryker restore Foo\nc()',
  ],
  ['ignoreClassMethods', 'class A { skipped() { a() } }'],
])('%s has no mutants', ([, text]) => {
  expect(edited(text, { ignoreClassMethods: ['skipped'] })).toEqual([])
})

test.for([
  ['log.push(a)'],
  ['audit.log(a)'],
  ['logger[warn](a)'],
  ['const a = Math.log(b + c)'],
  ['const a = toError(b + c)'],
  ['const a = new Date(b + c)'],
  ['const a = ("1" - b) + c'],
  ['class A extends B { constructor() { super(a + b) } }'],
  ['const a = b + c\nconst e = new Error(text)'],
  ['a = b\nconst e = new Error(text)'],
  ['const text = a + b\nconsole.log(text)\nuse(text)'],
  ['export const text = a + b\nconsole.log(text)'],
  ['list.forEach(each => use(each))'],
  ['const count = await remove(a * b)\nconsole.log(count)'],
  ['count = remove()\nvar count\nconsole.log(count)'],
])('%s is no logging and no message', ([text]) => {
  expect(mutantsOf(text).map(({ line }) => line)).toContain(1)
})

test.for([
  ['// Stryker disable next-line all\na()\nb()', [3]],
  ['// Stryker restore next-line all\na()', [2]],
  ['a()\n// Stryker disable next-line all', [1]],
  ['// Stryker restore all\na()', [2]],
  ['// Stryker disable-next-line all\na()\n// Stryker disable next line all\nb()', [2, 4]],
  ['// Stryker disable Foo, Bar\na()\n// Stryker restore all\nb()', [4]],
  ['// Stryker disable Foo\n// Stryker disable Bar\na()\n// Stryker restore Bar,Foo\nb()', [5]],
  ['// Stryker disable all\na()\n// A note\nb()', []],
])('%j has mutants on the lines %j', ([text, lines]) => {
  expect(mutantsOf(text).map(({ line }) => line)).toEqual(lines)
})

test('a mutant is described by its edit', () => {
  const descriptions = mutantsOf('if (a.b) c = d % e')
    .concat(mutantsOf('c = d % e'))
    .map(each => each.description)
  expect(descriptions).toEqual([
    '`a.b` is always true',
    '`a.b` is always false',
    'the assignment is dropped',
    '`%` becomes `*`',
  ])
})

test('only the function around a chosen line is emptied, and its mutants wait for that', () => {
  const text = 'function outer() {\n  a()\n  function inner() {\n    // note\n    b()\n    c()\n  }\n}'
  const [emptied, dropped, ...rest] = mutantsOf(text, { lines: [5] })
  expect([emptied.description, dropped.line, dropped.within, rest]).toEqual(['`inner` does nothing', 5, emptied, []])
  expect(mutantsOf(text, { lines: [4] })).toEqual([])
})

test('the mutants in a statement wait for the one that drops it', () => {
  const [dropped, sum] = mutantsOf('a(b + c)')
  expect([dropped.kind, sum.within]).toEqual(['call', dropped])
})

test('a line has two mutants at most, with those of its short callbacks', () => {
  expect(mutantsOf('x = a.filter(b => b.c).map(d => d + 1).map(e => e * 2)').map(({ kind }) => kind)).toEqual([
    'arithmetic',
    'arithmetic',
  ])
})

test('a diff is short, and shows the changed part of a long line', () => {
  const diffs = text => mutantsOf(text).map(mutant => diffOf(parseOriginal('a.js', text, parse), mutant))
  const [emptied, dropped] = diffs(`function f() {\n${'  a()\n'.repeat(9)}}`)
  expect(emptied).toEqual(['- function f() {', ...Array(4).fill('-   a()'), '- … 6 more lines', '+ function f() {}'])
  expect(dropped).toEqual(['- a()'])
  expect(diffs(`const x = [${'0, '.repeat(200)}a + b]`)[0][1]).toMatch(/^\+ ….{50,70}a - b\]$/)
})

/** Returns what a program logs, and how it ends. */
function behaviourOf(text, onSwitch) {
  const logged = []
  let steps = 0
  const realm = {
    log: value => (logged.push(typeof value === 'function' ? 'a function' : String(value)), value),
    [SWITCH_KEY]: onSwitch,
    [STEP_KEY]() {
      if (++steps > 200) throw new RangeError('endless')
    },
  }
  const script = new Script(`(() => {${withLoopCounters(parseOriginal('a.js', text, parse))}\n})()`)
  try {
    logged.push(script.runInNewContext(realm))
  } catch (error) {
    logged.push(error.name)
  }
  return logged
}

const SEEDS = Number(process.env.SEEDS ?? 12)

test('a switch that is on does what its edit does, and one that is off or makes no difference does nothing', () => {
  const kinds = new Set()
  for (let seed = 0; seed < SEEDS; seed++) {
    const source = randomProgram(seed, { observesNames: true, shortCircuits: seed % 2 === 0 })
    const mutants = mutantsOf(source, { file: 'a.js' })
    const switched = withSwitches(source, mutants)
    const differing = new Set()
    const plain = behaviourOf(source)
    expect(switched.split('\n')).toHaveLength(source.split('\n').length)
    expect(behaviourOf(switched, (id, differs = true) => void (differs && differing.add(id)))).toEqual(plain)
    for (const mutant of mutants) {
      const written = behaviourOf(withMutant({ ...mutant, source }))
      const which = `seed ${seed}, line ${mutant.line}: ${mutant.description}`
      expect(
        behaviourOf(switched, id => id === mutant.id),
        which,
      ).toEqual(written)
      if (!differing.has(mutant.id)) expect(written, which).toEqual(plain)
      kinds.add(mutant.kind)
    }
  }
  expect(kinds.size).toBeGreaterThanOrEqual(7)
})
