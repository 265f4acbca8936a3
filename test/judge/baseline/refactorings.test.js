// Each case is one file before and after a refactoring, with the calls that its test makes, and the lost lines.
import { expect } from 'vitest'
import { compared, withBaseline } from '../../support/baseline.js'
import { test } from '../../support/harness.js'

const answer = word => `  if (v) {\n    return '${word}'\n  }\n  return 'not ${word}'\n`
const armOf = role => `if (role === '${role}') {\n    return 1\n  }`
const chain = (...roles) => `export function can(role) {\n  ${roles.map(armOf).join(' else ')}\n  return 0\n}`
const ternaries = (...roles) =>
  `export const may = role =>\n${roles.map(role => `  role === '${role}'\n    ? 1 :\n`).join('')}  0`
const animal = (name, legs) => `export class ${name} {\n  legs = ${legs}\n  name() {\n    return 'animal'\n  }\n}\n`
const size = "  if (x > 10) {\n    return 'big'\n  }\n  return 'small'\n"
const other = 'export function z() {\n  return 0\n}\n'

const CASES = {
  'a declaration becomes an arrow': [
    [`export function a(v) {\n${answer('a')}}`, 'm.a(1); m.a(0)'],
    [`export const a = v => {\n${answer('a')}}`, 'm.a(0)'],
    [2, 3],
  ],
  'a function becomes a method that is never called': [
    ['export function b(v) {\n  v++\n  return v\n}', 'm.b(1)'],
    ['export class B {\n  b(v) {\n    v++\n    v--\n    return v\n  }\n}', ''],
    [3, 5],
  ],
  'a function is extracted': [
    [`export function c(a) {\n  const x = a * 2\n${size}}`, 'm.c(1); m.c(9)'],
    [`function size(x) {\n${size}}\nexport function c(a) {\n  const x = a * 2\n  return size(x)\n}`, 'm.c(1)'],
    [2, 3],
  ],
  'a function is inlined': [
    [`function half(v) {\n${answer('d')}}\nexport function d(v) {\n  v--\n  return half(v)\n}`, 'm.d(1); m.d(2)'],
    [`export function d(v) {\n  v--\n${answer('d')}}`, 'm.d(2)'],
    [3, 6],
  ],
  'a function is renamed and moved': [
    [`export function e(v) {\n${answer('e')}}\n${other}`, 'm.e(1); m.e(0)'],
    [`${other}export function renamed(v) {\n${answer('e')}}`, 'm.renamed(0)'],
    [5, 6],
  ],
  'an arm of a chain is deleted': [[chain('a', 'o'), "m.can('a'); m.can('x')"], [chain('o'), "m.can('x')"], []],
  'the arms of a chain change places': [
    [chain('b', 'p', 'q'), "m.can('b'); m.can('x')"],
    [chain('q', 'b', 'p'), "m.can('b'); m.can('x')"],
    [],
  ],
  'a chain gets a new first arm': [[chain('c'), "m.can('c')"], [chain('new', 'c'), "m.can('c')"], []],
  'an arm of a chain of ternaries is deleted': [
    [ternaries('a', 'o'), "m.may('a'); m.may('x')"],
    [ternaries('o'), "m.may('x')"],
    [],
  ],
  'an unrelated function takes the place of a deleted one': [
    [
      'export function total(items) {\n  let sum = 0\n  for (const i of items) sum += i.price\n  return sum\n}',
      'm.total([{}])',
    ],
    ["export function words(text) {\n  let sum = 0\n  text.split(' ').forEach(() => sum++)\n  return sum\n}", ''],
    [],
  ],
  'two classes that share a method are renamed and swapped': [
    [animal('Cat', 4) + animal('Hen', 2), 'new m.Cat().name()'],
    [animal('Bird', 2) + animal('Feline', 4), 'new m.Feline().name()'],
    [],
  ],
}

function filesOf(version) {
  const cases = Object.values(CASES).map(versions => versions[version])
  const imports = cases.map((_, index) => `import * as m${index} from './src/m${index}'`)
  const calls = cases.map(([, calls], index) => `test('${index}', () => { const m = m${index}; ${calls} })`)
  return {
    ...Object.fromEntries(cases.map(([source], index) => [`src/m${index}.js`, `${source}\n`])),
    'a.test.js': [`import { test } from 'vitest'`, ...imports, ...calls].join('\n'),
  }
}

test('refactorings lose exactly the code that has stopped running', async ({ create }) => {
  const project = await withBaseline(create({ files: filesOf(0), coverage: { istanbul: { baseline: true } } }))
  project.write(filesOf(1))
  const { lost, leftReport } = await compared(project)
  const linesIn = index => lost.filter(({ file }) => file === `src/m${index}.js`).flatMap(({ lines }) => lines)
  const entries = Object.entries(CASES)
  expect(entries.map(([name], index) => [name, linesIn(index)])).toEqual(
    entries.map(([name, [, , lines]]) => [name, lines]),
  )
  expect(leftReport).toEqual([])
})
