import { describe, expect, test } from 'vitest'
import { carryOver } from '../../src/model/outline.ts'
import { STORE_KEY } from '../../src/runtime/store.ts'
import { compilerFor, engines, evaluate } from '../support/instrumented.js'

const SOURCE = `const limit = 3
function unused(a = log(0)) { return [a, () => 1] }
function used(n) {
  const inner = () => (n > limit ? 'big' : \`small \${n}\`)
  const spare = () => /a b/.test(n)
  return n && inner()
}
/* istanbul ignore next */ function ignored() { return 1 }
used(1), used(2), ignored()`

describe.each(engines)('%s', engine => {
  const compiler = compilerFor(engine, { outlines: true })

  function run(code) {
    const { variant, output } = compiler.compile({ moduleId: '/project/a.js', code, map: undefined }, true)
    const realm = {}
    evaluate(output.code, realm)
    return { outline: variant.outline, counts: [...realm[STORE_KEY]['/project/a.js'].slots] }
  }
  const before = run(SOURCE)

  test.each([
    ['an unused body', 'return [a, () => 1]', 'if (a) return a || 2\nlog(() => a, () => 3)'],
    ['an unused body inside a used one', '/a b/.test(n)', '{ for (const m of [n]) log(m ?? 1) }'],
    ['comments and layout', 'return n && inner()', '// note\n\n  return (n\n && inner(/* none */));'],
    ['quotes', "'big'", '"big"'],
  ])('hits carry over an edit of %s', (_, from, to) => {
    const after = run(SOURCE.replace(from, to))
    const { slots } = carryOver(before.outline, after.outline, before.counts)
    const carried = after.counts.map(() => 0)
    slots.forEach((slot, old) => (carried[slot] = before.counts[old]))
    expect(carried).toEqual(after.counts)
  })

  test.each([
    ['a constant', 'limit = 3', 'limit = 4', undefined],
    ['a signature', 'a = log(0)', 'a, b', undefined],
    ['the kind of an unused function', 'function unused', 'async function unused', undefined],
    ['a body without a counter', 'ignored() { return 1', 'ignored() { return 2', undefined],
    ['an import in an unused body', 'return [a,', 'return [import("./b"),', undefined],
    ['an arm that was not taken', "'big'", "'huge'", 4],
    ['white space in a template', 'small $', 'small  $', 4],
    ['a line break that ends a statement', 'return n &&', 'return\nn &&', 3],
    ['a hint', 'return n &&', '/* istanbul ignore next */ return n &&', 3],
  ])('they do not carry over an edit of %s', (_, from, to, line) => {
    const { changed } = carryOver(before.outline, run(SOURCE.replace(from, () => to)).outline, before.counts)
    expect(changed).toHaveProperty('line', line)
  })
})
