// A project whose functions each log their own name, and random edits of it.
import { seededBelow } from './seeded.js'

const FORMS = [
  (name, body) => `export function ${name}() ${body}`,
  (name, body) => `export const ${name} = () => ${body}`,
  (name, body) => `export const ${name} = function () ${body}`,
]

export class LoggingProject {
  /** A function calls only those before it, so no call is circular. */
  functions = []
  tests = []
  modules = []
  #count = 0

  constructor(seed) {
    this.below = seededBelow(seed)
    for (let index = 0; index < 4; index++) this.modules.push({ path: this.#newPath(), ...this.#newLayout() })
    for (let index = 0; index < 30; index++) this.#addFunction()
    for (let index = 0; index < 24; index++) this.#addTest()
  }

  /** Makes one random edit, and returns its name. */
  edit() {
    const [name, edit] = this.#pick(Object.entries(this.#edits))
    edit(this.#pick(this.functions), this.#pick(this.tests), this.#pick(this.modules))
    return name
  }

  #edits = {
    'delete a test': (_, test) => this.tests.splice(this.tests.indexOf(test), 1),
    'skip a test': (_, test) => (test.isSkipped = true),
    'skip a test or bring it back': (_, test) => (test.isSkipped = !test.isSkipped),
    'add a test': () => this.#addTest(),
    'add a function': () => this.#addFunction(),
    'drop a call': fn => fn.calls.pop(),
    'move a function in its file': fn => (fn.rank = this.below(1000)),
    'move a function to another file': (fn, _, module) => (fn.module = module),
    'rename a function': fn => (fn.name = this.#newName()),
    'rename a file': (_, __, module) => (module.path = this.#newPath()),
    'reformat a file': (_, __, module) => Object.assign(module, this.#newLayout()),
    'rename and reformat a file': (_, __, module) =>
      Object.assign(module, this.#newLayout(), { path: this.#newPath() }),
    'delete a function': fn => this.#delete([fn]),
    'delete the functions of a file': (_, __, module) =>
      this.#delete(this.functions.filter(fn => fn.module === module).slice(0, 4)),
  }

  files() {
    const sources = this.modules.map(module => [module.path, this.#sourceOf(module)])
    const tests = [0, 1].map(side => [
      `t${side}.test.ts`,
      this.#testFile(this.tests.filter(test => test.side === side)),
    ])
    return Object.fromEntries([...sources, ...tests])
  }

  #sourceOf(module) {
    const { indent, quote, end, lineEnd, header, isTight } = module
    const own = this.functions.filter(fn => fn.module === module).sort((a, b) => a.rank - b.rank)
    const texts = own.map(({ name, calls, form }) => {
      const statements = [`log(${quote}${name}${quote})`, ...calls.map(callee => `${callee.name}()`)]
      const isOneLine = isTight && !calls.length
      const body = statements.map(statement => `\n${indent}${statement}${end}`).join('')
      return FORMS[form](name, isOneLine ? `{ ${statements[0]}${end} }` : `{${body}\n}`)
    })
    const imports = this.#importsOf(own, '../', module)
    return [...Array(header).fill('// A comment'), ...imports, 'export {}', texts.join(isTight ? '\n' : '\n\n'), '']
      .join('\n')
      .replaceAll('\n', lineEnd)
  }

  #testFile(tests) {
    const texts = tests.map(
      ({ name, calls, isSkipped }) =>
        `test${isSkipped ? '.skip' : ''}('${name}', () => { ${calls.map(fn => `${fn.name}()`).join('; ')} })`,
    )
    return [`import { test } from 'vitest'`, ...this.#importsOf(tests, './'), `test('one', () => {})`, ...texts].join(
      '\n',
    )
  }

  #importsOf(callers, prefix, module) {
    const callees = new Set(callers.flatMap(({ calls }) => calls).filter(fn => fn.module !== module))
    return Array.from(callees, fn => `import { ${fn.name} } from '${prefix}${fn.module.path}'`)
  }

  #addFunction() {
    const calls = this.functions.length && this.below(2) ? [this.#pick(this.functions)] : []
    const place = { module: this.#pick(this.modules), rank: this.below(1000) }
    this.functions.push({ name: this.#newName(), calls, form: this.below(FORMS.length), ...place })
  }

  #addTest() {
    this.tests.push({ name: this.#newName(), calls: [this.#pick(this.functions)], side: this.below(2) })
  }

  #delete(functions) {
    this.functions = this.functions.filter(fn => !functions.includes(fn))
    for (const caller of [...this.functions, ...this.tests])
      caller.calls = caller.calls.filter(fn => !functions.includes(fn))
  }

  #newLayout() {
    return {
      indent: this.#pick(['  ', '    ', '\t']),
      quote: this.#pick(['"', "'"]),
      end: this.#pick(['', ';']),
      lineEnd: this.#pick(['\n', '\r\n']),
      header: this.below(4),
      isTight: this.below(2) === 0,
    }
  }

  #newName = () => `f${this.#count++}`
  #newPath = () => `src/m${this.#count++}.ts`
  #pick = items => items[this.below(items.length)]
}
