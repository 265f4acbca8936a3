import { describe, expect, test } from 'vitest'
import { whatRan } from '../../../src/lines/what-ran/what-ran.ts'
import { compilerFor, engines, runInstrumented } from '../../support/instrumented.js'

// A line's comment says whether it is covered (+), covered with a part that did not run (~), or uncovered (-).
// A line without one does not count.
const SOURCES = {
  'the arms of expressions, wherever they start': `
const value = log(0) // +
  ? { // -
      a: log(1), // -
    } // -
  : [ // +
      log(2) ?? // +
        log(3, // -
          4), // -
    ] // +`,
  'a default value': `
function size({
  given = log(1), // -
  absent = log(2), // +
}) {
  return given // +
}
size({ given: 1 }) // +`,
  'methods, with their headers and braces': `
const shape = { // +
  called() { // +
    return 1 // +
  }, // +
  uncalled( // -
    side, // -
  ) { // -
    return side // -
  }, // -
} // +
class Box {
  open() { // -
  } // -
  #shut() { // -
    log(1) // -
  } // -
}
function unused() { // -
} // -
shape.called() // +`,
  'what hides on a line that starts a statement that ran': `
for (const item of []) log(item) // ~
const never = () => log(1) // ~
log(0) && log(1) // ~
for (const { [log(1)]: item } of []) {} // ~
try { log(1) } catch ({ [log(1)]: item }) {} // ~
log(0) ? log(1, // ~
  2) : 3; log(4) // ~`,
  'code that has no counter': `
function find(list) {
  for ( // +
    let index = 0; // +
    index < list.length; // +
    index += log(1) // -
  ) { // +
    if (list[index]) return index // +
  } // +
  let unset // -
  class Missing extends log(Object) {} // -
}
function count() {
  let index
  class Present {}
  for (index = 0; index < 2; index += log(1)) log(index) // +
}
const run = () => [find([1]), count()] // +
run() // +
switch (1) { // +
  case log(1): // +
  case log(2): // -
    break // +
  case 3: // -
} // +`,
  'hints': `
const value = log(1) // +
  ? 1 // +
  /* istanbul ignore next */ : log(2)
/* istanbul ignore next */
function unused() {
  return 1
}
/* istanbul ignore else */
if (value) { // +
  log(1) // +
} else { // +
  log(2)
}`,
}

describe.each(engines)('%s', engine => {
  const compiler = compilerFor(engine)

  function judge(source) {
    const { coverage } = runInstrumented(compiler, source)
    return whatRan({ data: coverage }, source, { parse: compiler.parse, ignoreClassMethods: [] })
  }

  test.for(Object.keys(SOURCES))('%s', name => {
    const { lines } = judge(SOURCES[name])
    const signOf = ({ isCovered, missed }) => (isCovered ? (missed.length ? '~' : '+') : '-')
    const judged = SOURCES[name]
      .split('\n')
      .map(
        (text, index) =>
          text.replace(/ \/\/ .$/, '') + (lines.has(index + 1) ? ` // ${signOf(lines.get(index + 1))}` : ''),
      )
    expect(judged.join('\n')).toBe(SOURCES[name])
  })

  test('a part has its true extent, and the outermost reason', () => {
    const source = 'const pick = log(1) || (() => log(0) ? `a` : 2), last = 1'
    const [{ column, endColumn, reason }] = judge(source).lines.get(1).missed
    expect([source.slice(column, endColumn), reason]).toEqual(['() => log(0) ? `a` : 2', 'branch'])
  })

  test('a branch that the data lacks is not taken to have run', () => {
    const source = 'log(\n  log(1) &&\n    log(2),\n)'
    const { coverage } = runInstrumented(compiler, source)
    const data = { ...coverage, branchMap: {}, b: {} }
    const { lines } = whatRan({ data }, source, { parse: compiler.parse, ignoreClassMethods: [] })
    expect(lines.get(3)).toMatchObject({ isCovered: false, missed: [{ reason: 'unmeasured' }] })
  })

  test('an `if` that the data has no arms for is not known to have gone both ways', () => {
    const source = 'if (log(1)) log(2)'
    const data = { ...runInstrumented(compiler, source).coverage, branchMap: {}, b: {} }
    const { lines } = whatRan({ data }, source, { parse: compiler.parse, ignoreClassMethods: [] })
    expect(lines.get(1).missed).toEqual([{ column: 4, endColumn: 10, reason: 'unmeasured' }])
  })

  test('an arm that the data lacks ran if its `if` ran more often than the other arm', () => {
    const source = 'for (const n of [1, N])\n  if (n)\n    log(1)\n  else\n    log(2)'
    function isElseCovered(text) {
      const { coverage: data } = runInstrumented(compiler, text)
      const [last] = Object.keys(data.s).slice(-1)
      delete data.statementMap[last]
      data.b[0].pop()
      return whatRan({ data }, text, { parse: compiler.parse, ignoreClassMethods: [] }).lines.get(5).isCovered
    }
    expect(['0', '1'].map(n => isElseCovered(source.replace('N', n)))).toEqual([true, false])
  })

  test('a field that the data lacks ran if a later one did', () => {
    function isFieldMissed(use) {
      const text = `class A {\n  a = log(1)\n  b = log(2)\n}\n${use}`
      const { coverage: data } = runInstrumented(compiler, text)
      delete data.statementMap[0]
      return (
        whatRan({ data }, text, { parse: compiler.parse, ignoreClassMethods: [] }).lines.get(2)?.isCovered === false
      )
    }
    expect(['new A()', 'A'].map(isFieldMissed)).toEqual([false, true])
  })

  test('a source that cannot be parsed is judged by its items', () => {
    const source = 'const value = log(0)\n  ? log(1)\n  : 2'
    const data = { ...runInstrumented(compiler, source).coverage, path: '/project/source.coffee' }
    const { lines } = whatRan({ data }, source, { parse: compiler.parse, ignoreClassMethods: [] })
    expect([1, 2, 3].map(line => lines.get(line).isCovered)).toEqual([true, false, true])
  })
})
