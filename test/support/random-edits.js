// A small project as data, and edits of every kind to it.
import { seededBelow } from './seeded.js'

const range = length => Array.from({ length }, (_, index) => index)

export class EditedProject {
  constructor(seed) {
    this.below = seededBelow(seed)
    this.serial = 0
    this.modules = range(3).map(index => this.newModule(index))
    this.tests = range(4).map(() => this.newTest())
    Object.assign(this, { helper: 0, fixture: 1, data: 1, mock: 1, setup: 1 })
  }

  pick(list) {
    return list[this.below(list.length)]
  }

  newBody() {
    const n = this.below(4)
    const steps = [
      `if (n > ${n}) n -= 1`,
      `n = n > ${n} ? n + 1 : n && limit`,
      `for (let i = 0; i < ${n}; i++) n += i`,
      `n = [n, ${n}].map(m => (m > 1 ? m : limit))[0]`,
      `const spare${this.serial++} = () => { if (n) return ${n} }`,
      `switch (n) { case ${n}: n++; default: n += 2 }`,
    ]
    return range(1 + this.below(3)).map(() => this.pick(steps).replace(/spare\d+/, `spare${this.serial++}`))
  }

  newModule(index) {
    const functions = range(4).map(name => ({ name: `f${name}`, parameters: 'n: number', body: this.newBody() }))
    return { name: `m${index}`, limit: 2, uses: index ? `m${this.below(index)}` : undefined, comment: '', functions }
  }

  newTest() {
    const calls = range(2).map(() => [this.pick(this.modules).name, `f${this.below(4)}`, this.below(5)])
    return { name: `t${this.serial++}`, calls, extra: this.serial % 4 }
  }

  anyFunction() {
    return this.pick(this.pick(this.modules).functions)
  }

  calledFunction() {
    const [module, name] = this.pick(this.pick(this.tests).calls)
    return this.modules.find(other => other.name === module).functions.find(other => other.name === name)
  }

  /** By name. An edit that breaks something returns a function that mends it. */
  edits = {
    'a body': () => void (this.anyFunction().body = this.newBody()),
    'a body that tests call': () => void (this.calledFunction().body = this.newBody()),
    'a constant': () => void this.pick(this.modules).limit++,
    'a signature': () => void (this.anyFunction().parameters += `, p${this.serial++} = ${this.below(3)}`),
    'an import': () => void (this.modules[2].uses = this.modules[2].uses === 'm0' ? 'm1' : 'm0'),
    'a comment': () => void (this.pick(this.modules).comment += `// note\ntype T${this.serial++} = string\n`),
    'a hint': () => void this.calledFunction().body.unshift('/* istanbul ignore next */'),
    'a moved function': () => void this.pick(this.modules).functions.reverse(),
    'a helper': () => void this.helper++,
    'a mock': () => void this.mock++,
    'a set-up file': () => void this.setup++,
    'a fixture': () => void this.fixture++,
    'data that is imported and read': () => void this.data++,
    'a new source': () => void this.modules.push(this.newModule(this.modules.length)),
    'a new test file': () => void this.tests.push(this.newTest()),
    'a deleted test file': () => void this.tests.splice(this.below(this.tests.length), 1),
    'a deleted source': () => this.setForAWhile(this.pick(this.modules), 'isDeleted', true),
    'a throw': () => this.setForAWhile(this.calledFunction(), 'body', [`throw new Error('broken')`]),
    'a wrong result': () => this.setForAWhile(this.calledFunction(), 'body', ['n = NaN']),
    'an early error': () => this.setForAWhile(this.anyFunction(), 'body', ['/(/.test(n)']),
    'a broken fixture': () => this.setForAWhile(this, 'fixture', '"text"'),
  }

  setForAWhile(holder, key, value) {
    const before = holder[key]
    holder[key] = value
    return () => void (holder[key] = before)
  }

  files() {
    const sources = this.modules
      .filter(({ isDeleted }) => !isDeleted)
      .map(module => [`src/${module.name}.ts`, sourceOf(module)])
    return {
      ...Object.fromEntries([...sources, ...this.tests.map(test => [`test/${test.name}.test.ts`, testOf(test)])]),
      'src/clock.ts': 'export const now = () => Date.now()\n',
      'src/__mocks__/clock.ts': `export const now = () => ${this.mock}\n`,
      'test/helper.ts': `export const shift = (n: number) => n + ${this.helper}\n`,
      'test/setup.ts': `globalThis.offset = ${this.setup}\n`,
      'test/fixture.txt': String(this.fixture),
      'test/data.json': String(this.data),
    }
  }
}

function sourceOf({ limit, uses, comment, functions }) {
  const declared = functions.map(({ name, parameters, body }) => {
    const result = uses && name === 'f3' ? 'other(n)' : 'n'
    return (
      `export function ${name}(${parameters}) {\n` +
      `${body.map(step => `  ${step};\n`).join('')}  return ${result}\n}\n`
    )
  })
  return (
    `${comment}${uses ? `import { f0 as other } from './${uses}'\n` : ''}const limit = ${limit}\n` +
    `${declared.join('')}`
  )
}

/** Each test file gets its numbers from somewhere else. */
const EXTRAS = [
  [`import { shift } from './helper'`, 'shift(0)'],
  [`import { now } from '../src/clock'\nvi.mock('../src/clock')`, 'now()'],
  [`import data from './data.json'`, 'data'],
  [
    `import { readFileSync } from 'node:fs'\nconst read = name => JSON.parse(readFileSync('test/' + name, 'utf8'))`,
    `read('fixture.txt') * read('data.json')`,
  ],
]

function testOf({ calls, extra }) {
  const [imports, number] = EXTRAS[extra]
  const tests = calls.map(
    ([module, name, argument], index) => `test('call ${index}', async () => {
  const { ${name} } = await import('../src/${module}')
  expect(${name}((${argument} + ${number} + globalThis.offset) % 5)).toBeGreaterThan(-100)
})\n`,
  )
  return `import { expect, test, vi } from 'vitest'\n${imports}\n${tests.join('')}`
}
