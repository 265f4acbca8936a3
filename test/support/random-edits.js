// A small project as data, and edits of every kind to it.
import { installed } from './incremental-checks.js'
import { seededBelow } from './seeded.js'

const range = length => Array.from({ length }, (_, index) => index)

export class EditedProject {
  constructor(seed) {
    this.below = seededBelow(seed)
    this.serial = 0
    this.modules = range(3).map(index => this.newModule(index))
    this.tests = range(EXTRAS.length).map(index => this.newTest(index))
    Object.assign(this, { helper: 0, fixture: 1, data: 1, mock: 1, setup: 1, prose: 1, version: 1 })
    Object.assign(this, { inner: 1, idle: 1, lib: 1, secret: 1, partial: 1, hasNamesake: false, isExecutable: false })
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
    return {
      name: `m${index}`,
      limit: 2,
      uses: index ? `m${this.below(index)}` : undefined,
      comment: '',
      top: '',
      functions,
    }
  }

  newTest(extra = this.below(EXTRAS.length)) {
    const calls = range(2).map(() => [this.pick(this.modules).name, `f${this.below(4)}`, this.below(5)])
    return { name: `t${this.serial++}`, calls, extra }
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
    'an optional parameter of a called function': () =>
      void (this.calledFunction().parameters += `, q${this.serial++} = 1`),
    'an arity': () => this.setForAWhile(this.modules[0].functions[0], 'parameters', 'n: number, more: number'),
    'a private function': () => this.addHelper(name => `function ${name}(n: number) { return n + 1 }`),
    'a private arrow': () => this.addHelper(name => `const ${name} = (n: number) => n + 1`),
    'a private method': () => void (this.pick(this.modules).secretValue = this.serial++),
    'a new export': () => void (this.modules[0].top += `export const extra${this.serial++} = () => 1\n`),
    'a name that shadows': () => this.setForAWhile(this.pick(this.modules), 'shadow', 'const Math = 1\n'),
    'docs, a workflow, types and an untested source': () => void this.prose++,
    'a version and a script': () => void this.version++,
    'a package that another one uses': () => void this.inner++,
    'a package that nothing loads': () => void this.idle++,
    'a package of the workspace': () => void this.lib++,
    'a file that takes over an import': () => void (this.hasNamesake = !this.hasNamesake),
    'an ignored file that the config loads': () => void this.secret++,
    'an ignored file that a stylesheet uses': () => void this.partial++,
    'a mode': () => void (this.isExecutable = !this.isExecutable),
    'a new source': () => void this.modules.push(this.newModule(this.modules.length)),
    'a new test file': () => void this.tests.push(this.newTest()),
    'a deleted test file': () => void this.tests.splice(this.below(this.tests.length), 1),
    'a deleted source': () => this.setForAWhile(this.pick(this.modules), 'isDeleted', true),
    'a deleted helper': () => this.setForAWhile(this, 'lacksHelper', true),
    'a throw': () => this.setForAWhile(this.calledFunction(), 'body', [`throw new Error('broken')`]),
    'a wrong result': () => this.setForAWhile(this.calledFunction(), 'body', ['n = NaN']),
    'an early error': () => this.setForAWhile(this.anyFunction(), 'body', ['/(/.test(n)']),
    'a broken fixture': () => this.setForAWhile(this, 'fixture', '"text"'),
  }

  addHelper(define) {
    const [fn, name] = [this.calledFunction(), `helper${this.serial++}`]
    this.modules.find(({ functions }) => functions.includes(fn)).top += `${define(name)}\n`
    fn.body.push(`n = ${name}(n)`)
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
      'src/echo.ts': 'export function echo(n: number) {\n  for (let i = 0; i < n % 97; i++) void i\n  return n\n}\n',
      'src/clock.ts': 'export const now = () => Date.now()\n',
      'src/__mocks__/clock.ts': `export const now = () => ${this.mock}\n`,
      ...(!this.lacksHelper && { 'test/helper.ts': `export const shift = (n: number) => n + ${this.helper}\n` }),
      'test/setup.ts': `globalThis.offset = ${this.setup}\n`,
      'test/fixture.txt': String(this.fixture),
      'test/data.json': String(this.data),
      'README.md': `Edition ${this.prose}`,
      '.github/workflows/ci.yml': `name: ${this.prose}`,
      'src/types.ts': `export type Edition = ${this.prose}\n`,
      'src/untested.ts': `export const edition = () => ${this.prose}\n`,
      'package.json': JSON.stringify({
        type: 'module',
        version: `${this.version}.0.0`,
        scripts: { a: `${this.version}` },
      }),
      ...installed('outer', { 'index.js': `exports.size = require('inner').size` }, { dependencies: { inner: '1' } }),
      ...installed('inner', {
        'index.js': `exports.size = require('./size').size`,
        'size.js': `exports.size = ${this.inner}`,
      }),
      ...installed('idle', { 'index.js': '' }, { version: `${this.idle}.0.0` }),
      'packages/lib/package.json': '{ "name": "lib", "type": "module", "exports": "./index.js" }',
      'packages/lib/index.js': `export const size = ${this.lib}\n`,
      'src/size/index.ts': 'export const size = 1\n',
      ...(this.hasNamesake && { 'src/size.ts': 'export const size = 3\n' }),
      '.gitignore': 'gen\n',
      'gen/values': `SECRET=${this.secret}\n`,
      'gen/_size.scss': `$size: ${this.partial};\n`,
      'test/look.scss': `@use '../gen/size';\np { order: size.$size }\n`,
      'test/run.sh': '',
    }
  }
}

function sourceOf({ limit, uses, comment, top, shadow = '', secretValue = 0, functions }) {
  const declared = functions.map(({ name, parameters, body }) => {
    const result = uses && name === 'f3' ? 'other(n)' : 'n'
    return (
      `export function ${name}(${parameters}) {\n` +
      `${body.map(step => `  ${step};\n`).join('')}  return Math.max(${result})\n}\n`
    )
  })
  return (
    `${comment}${uses ? `import { f0 as other } from './${uses}'\n` : ''}const limit = ${limit}\n` +
    `${shadow}${top}${declared.join('')}export class Safe { #open() { return ${secretValue} } }\n`
  )
}

/** Each test file gets its numbers from somewhere else. A change of one shows in the hits of `src/echo.ts`. */
const EXTRAS = [
  [`import { shift } from './helper'`, 'shift(0)'],
  [`import { now } from '../src/clock'\nvi.mock('../src/clock')`, 'now()'],
  [`import data from './data.json'`, 'data'],
  [
    `import { readFileSync } from 'node:fs'\nconst read = name => JSON.parse(readFileSync('test/' + name, 'utf8'))`,
    `read('fixture.txt') * read('data.json')`,
  ],
  [`import outer from 'outer'\nimport { size } from 'lib'`, 'outer.size + 2 * size'],
  [`import { size } from '../src/size'\nimport { version } from '../package.json'`, 'size + parseInt(version)'],
  [`import css from './look.scss?inline'`, `Number(/\\d+/.exec(css)) + Number(process.env.SECRET)`],
  [`import * as m0 from '../src/m0'`, `m0.f0.length + Object.keys(m0).length + Object.keys(m0).indexOf('f0')`],
  [`import { statSync } from 'node:fs'`, `(statSync('test/run.sh').mode >> 6 & 1)`],
]

function testOf({ calls, extra }) {
  const [imports, number] = EXTRAS[extra]
  const used = calls.map(([module, name], index) => `import { ${name} as f${index} } from '../src/${module}'\n`)
  const tests = calls.map(
    ([, , argument], index) => `test('call ${index}', () => {
  expect(f${index}((${argument} + echo(${number}) + globalThis.offset) % 5)).toBeGreaterThan(-100)
})\n`,
  )
  const head = `import { expect, test, vi } from 'vitest'\nimport { echo } from '../src/echo'`
  return `${head}\n${imports}\n${used.join('')}${tests.join('')}`
}
