import { describe, expect, test } from 'vitest'
import { compilerFor, engines } from '../../support/instrumented.js'

describe.each(engines)('%s', engine => {
  const compile = code => compilerFor(engine).compile({ moduleId: '/project/src/deep.js', code, map: undefined }, true)

  test.each([
    ['brackets', `x = ${'['.repeat(100_000)}${']'.repeat(100_000)}`],
    ['blocks', `${'if (a) {'.repeat(30_000)}${'}'.repeat(30_000)}`],
    ['ternaries', `x = ${'a ? b : '.repeat(200_000)}c`],
    ['else-ifs', `${'if (a) b; else '.repeat(200_000)}c`],
    ['arrows', `x = ${'a => '.repeat(200_000)}c`],
    ['operators', `x = ${'a + '.repeat(200_000)}c`],
  ])('%s nested too deeply are refused with the exclude to add', (_, code) => {
    expect(() => compile(code)).toThrow('Add "src/deep.js" to coverage.exclude')
  })

  test('brackets in strings and long flat lists are not nesting', () => {
    expect(
      compile(`x = '${'('.repeat(5000)}'; y = [${'a ? b : c + d, '.repeat(20_000)}]`).variant.layout.branchTypes,
    ).toHaveLength(20_000)
  })

  test('a syntax error has its place', () => {
    expect(() => compile('let a\nlet b = )')).toThrow(/^src\/deep\.js:2:9: /)
  })
})
