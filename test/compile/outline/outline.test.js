import { describe, expect, test } from 'vitest'
import { carryOver } from '../../../src/compile/outline/outline.ts'
import { STORE_KEY } from '../../../src/platform/runtime/store.ts'
import { compilerFor, engines, evaluate } from '../../support/instrumented.js'

const SOURCE = `const limit = 3
function unused(a = log(0)) { return [a, () => 1] }
function used(n) {
  const inner = () => (n > limit ? 'big' : \`small \${n}\`)
  const spare = () => /a b/.test(n)
  return n && inner()
}
/* istanbul ignore next */ function ignored() { return 1 }
const twice = n => Math.abs(n) * 2
function* lazy(n) { yield n }
function strict({ n }) { return n }
class Box { open() { return this.#inner() } #inner() { return 1 } #spare() { return 2 } }
try { strict() } catch {} class Crate extends Box { /* empty */ }
used(1), used(2), ignored(), twice(1), lazy(), new Box().open(), log(unused.length)`

describe.each(engines)('%s', engine => {
  const compiler = compilerFor(engine, { outlines: true })

  function run(code) {
    const { variant, output } = compiler.compile({ moduleId: '/project/a.js', code, map: undefined }, true)
    const realm = {}
    evaluate(output.code, realm)
    return { outline: variant.outline, counts: [...Object.values(realm[STORE_KEY])[0]] }
  }
  const before = run(SOURCE)

  test.each([
    ['an unused body', 'return [a, () => 1]', 'if (a) return a || 2\nlog(() => a, () => 3)'],
    ['an unused body inside a used one', '/a b/.test(n)', '{ for (const m of [n]) log(m ?? 1) }'],
    ['comments and layout', 'return n && inner()', '// note\n\n  return (n\n && inner(/* none */));'],
    ['quotes', "'big'", '"big"'],
    ['a new function', 'const twice', 'function helper() { return 1 }\nconst twice'],
    ['a new arrow and constant', 'function unused', 'const more = 4\nconst helper = () => more\nfunction unused'],
    ['the order of functions', /(function unused.*\n)([^]*?\n)(?=const twice)/, '$2$1'],
    ['the order of constants', /(const limit.*\n)([^]*?\n)(\/\* istanbul)/, '$2$1$3'],
    ['an optional parameter of an unused function', 'a = log(0)', 'a = log(1), b = 2'],
    ['an unused private method', 'return 2 }', 'if (this) return 3 }'],
    ['a new private method', '#spare()', '#other() { return 4 } #spare()'],
  ])('hits carry over an edit of %s', (_, from, to) => {
    const after = run(SOURCE.replace(from, to))
    const { origins } = carryOver(before.outline, after.outline, before.counts)
    expect(after.counts.map((_, slot) => before.counts[origins[slot]] ?? 0)).toEqual(after.counts)
  })

  test.each([
    ['a constant that a used function names', 'limit = 3', 'limit = 4', 4],
    ['the number of parameters', 'a = log(0)', 'a, b', undefined],
    ['an optional parameter of a used function', 'used(n) {', 'used(n, m = log(1)) {', 3],
    ['a parameter of a generator that was called, but not entered', 'lazy(n)', 'lazy(n, m = log(1))', undefined],
    ['a pattern that threw before its function was entered', 'strict({ n })', 'strict(n)', undefined],
    ['a name that shadows a global', 'const twice', 'function Math() {}\nconst twice', 10],
    ['a constant that moves behind its use', /(const limit.*\n)([^]*)/, undefined, 3],
    ['a used private method', 'return 1 } #spare', 'return 0 } #spare', 12],
    ['the first private method of a subclass', '/* empty */', '#seal() {}', undefined],
    ['a new public method', '#spare()', 'close() {} #spare()', undefined],
    ['the kind of an unused function', 'function unused', 'async function unused', undefined],
    ['a body without a counter', 'ignored() { return 1', 'ignored() { return 2', undefined],
    ['an import in an unused body', 'return [a,', 'return [import("./b"),', undefined],
    ['an arm that was not taken', "'big'", "'huge'", 4],
    ['white space in a template', 'small $', 'small  $', 4],
    ['a line break that ends a statement', 'return n &&', 'return\nn &&', 3],
    ['a hint', 'return n &&', '/* istanbul ignore next */ return n &&', 3],
  ])('they do not carry over an edit of %s', (_, from, to, line) => {
    const { changed } = carryOver(
      before.outline,
      run(SOURCE.replace(from, (_, first, rest) => to ?? `${rest}\n${first}`)).outline,
      before.counts,
    )
    expect(changed).toHaveProperty('line', line)
  })
})
