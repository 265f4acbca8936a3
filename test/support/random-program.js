import { seededBelow } from './seeded.js'

/** A seeded generator of terminating programs that log as they go, written with and without semicolons. */
export function randomProgram(seed, { observesNames, throws, shortCircuits }) {
  const below = seededBelow(seed)
  const pick = choices => choices[below(choices.length)]()
  let count = 0
  const fresh = prefix => `${prefix}${count++}`
  const end = () => pick([() => ';', () => '\n', () => ';\n'])
  const gap = () => pick([() => '', () => ' ', () => ' ', () => ' /* => */ '])
  // Stock Istanbul loses names, so programs that are compared with it must not act on them.
  const named = value => (observesNames ? `log(${value}.name)` : `log(typeof ${value})`)

  // V8 has no place of its own for reading a missing global, but at the start of an arrow's body.
  const missing = () => pick([() => 'missing', () => 'missing(1)', () => 'missing.a.b(1)', () => '(\nmissing)'])
  const fault = () =>
    pick([
      () => 'log(null).a',
      () => 'tick()',
      () => `log((() =>\n${missing()})())`,
      () => 'log((a => a.b)())',
      () => 'log((a => a ? 1 : a.b.c)())',
    ])
  const atom = () => (throws && below(25) === 0 ? fault() : sound())

  function shortCircuit(depth) {
    const object = () =>
      `log(tick++ % ${2 + below(2)}) ? { n: null, o: { f() { return log(typeof this.f) } }, ` +
      'f() { return this } } : null'
    const inner = () => expression(depth)
    const name = fresh('s')
    const operator = pick([() => '||=', () => '&&=', () => '??='])
    return pick([
      () => `log((${object()})?.o${gap()}?.f?.${gap()}((${inner()})))`,
      () => `log(typeof (${object()})?.n?.[${inner()}].x?.y)`,
      () => `log((${object()})?.f?.().g?.(${inner()})?.h)`,
      () => `log(delete (${object()})?.o?.f) + log(delete (${object()})?.f?.().n)`,
      () => `log((({ f() { return typeof this.f } })?.f)())`,
      () => `log((${name} => (${name} ${operator} ${definition(depth)}, ${name} && ${named(name)}))(${atom()}))`,
      () => `log(({ k: ${atom()}, set v(v) { log('set') } })[log(tick++ % 2 ? 'k' : 'v')] ${operator} (0, ${inner()}))`,
      () => `log(((a = (${object()})?.f?.()?.n ?? 1) => a)())`,
      () => `log?.(${atom()})?.toFixed?.()`,
    ])
  }
  const sound = () =>
    pick([
      () => `log(${below(3)})`,
      () => `log(${below(3)})`,
      () => 'log(null)',
      () => `log(tick++ % ${2 + below(2)})`,
      () => '`a${log(1)}`',
    ])

  const definition = depth =>
    pick([
      () => `()${gap()}=>${gap()}${expression(depth)}`,
      () => `() => (\n${expression(depth)}\n)`,
      () => `() => ({ a: ${expression(depth)} })`,
      () => `() => {${block(depth, { inFunction: true })}}`,
      () => `function () {${pick([() => '', () => `'use strict'${end()}`])}${block(depth, { inFunction: true })}}`,
    ])

  function expression(depth) {
    if (depth-- <= 0) return atom()
    if (shortCircuits && below(3) === 0) return shortCircuit(depth)
    const inner = () => expression(depth)
    const operand = () => pick([atom, () => `(${inner()})`])
    return pick([
      atom,
      () => `${operand()} ${pick([() => '&&', () => '||', () => '??'])} ${operand()}`,
      () => `${operand()}&&${operand()}||${operand()}`,
      () => `${operand()} ?${gap()}${inner()} : ${inner()}`,
      () => `(${inner()}, ${inner()})`,
      () => `log(0) || (${definition(depth)})()`,
      () =>
        `log(((a = ${inner()}, { b = ${definition(depth)} } = {}) => [a, b(), ` +
        `${named('b')}])(${pick([() => '', atom])}).length)`,
      () =>
        `log({ v: 7, [${inner()}]() {}, m() { return log(this.v) && (${inner()}) }, get g() { return ${inner()} } ` +
        `}.${pick([() => 'm()', () => 'g'])})`,
      () => `log([...(function* () { yield ${inner()}\n yield ${inner()} })()].length)`,
      () =>
        'log({ m() { return log(this === undefined) } }?.m?.()) + (log(0) || function () { return log(typeof ' +
        'this) })()',
    ])
  }

  function classStatement(depth) {
    const name = fresh('C')
    return `class ${name} extends (${expression(depth)}, log(1) ? Object : Array) {
      a = ${definition(depth)}${end()} #p = ${definition(depth)}; static s = class {}
      ['k' + 1] = ${definition(depth)}; 5 = () => {}
      ['v'] = ${expression(depth)};
      static {${block(depth, {})}}
      constructor() { ${atom()}${end()} super() }
      #m() {${block(depth, { inFunction: true })}}
      run() { this.#m(); this.a(); ${['this.a', 'this.#p', 'this.k1', 'this[5]', `${name}.s`].map(named).join(';')} }
    }
    new ${name}().run()${end()}`
  }

  function declaration(depth, keyword) {
    const [first, second] = [fresh('v'), fresh('v')]
    return (
      `${keyword} ${first} = ${pick([() => expression(depth), () => `(${definition(depth)})`])}, ` +
      `${second} = ${definition(depth)}${end()}${named(second)};${second}()${end()}`
    )
  }

  function statement(depth, context) {
    if (depth-- <= 0) return `${atom().replace(/^`/, 'void `')}${end()}`
    const body = (inner = context) => pick([() => `{${block(depth, inner)}}`, () => statement(depth, inner), () => ';'])
    const test = () => expression(depth)
    if (shortCircuits && below(6) === 0) return `log?.(0)?.a?.() || ${atom()}${end()}`
    const loop = { ...context, inLoop: true }
    const counter = fresh('i')
    const label = fresh('label')
    const whileLoop = () => `while (${counter}++ < 2) ${body(loop)}`
    const doLoop = () => `do ${body(loop)} while (${counter}++ < 1)`
    return pick([
      () => `log(0) || ${atom()} && (${test()})${end()}`,
      () => `log(${test()})${end()}`,
      () => `if (${test()})${gap()}${body()}`,
      () => `if (${test()}) {${block(depth, context)}} else ${body()}`,
      () => `if (${test()}) ${statement(0, context)} else if (${test()}) ${body()}`,
      () => `for (let ${counter} = 0, f = () => 1; ${counter} < 2 && ${named('f')}; ${counter}++) ${body(loop)}`,
      () => `for (const ${counter} of [1, 2]) ${body(loop)}`,
      () => `for (const ${counter} in { a: 1 }) ${body(loop)}`,
      () => `{ let ${counter} = 0; ${pick([whileLoop, doLoop])} }`,
      () =>
        `${label}: for (const ${counter} of [1, 2]) { if (${test()}) continue ${label}${end()} ${block(depth, loop)} }`,
      () => `${label}: { ${block(depth, context)} break ${label} }`,
      () =>
        `switch (${atom()}) { case 0: case 1:${block(depth, context)} break${end()} default: ` +
        `${declaration(depth, 'let')} case 2:}`,
      () =>
        `try {${block(depth, context)} if (${test()}) throw ${atom()}${end()} } catch ({ message = ${test()} }) ` +
        `{${block(depth, context)}} finally { ${atom()} }`,
      () => `{ ${counter}(); function ${counter}() {${block(depth, { inFunction: true })}} }`,
      () => `{ ${classStatement(depth)} }`,
      () => (context.inFunction ? `if (${test()}) return ${atom()} || (${test()})${end()}` : `debugger${end()}`),
      () =>
        context.inLoop
          ? `if (${test()}) ${pick([() => 'break', () => 'continue'])}${end()}`
          : `log(eval('tick'))${end()}`,
    ])
  }

  function block(depth, context) {
    const item = () =>
      depth > 0 && below(5) === 0
        ? declaration(depth - 1, pick([() => 'const', () => 'var']))
        : statement(depth, context)
    return Array.from({ length: below(3) }, item).join('')
  }

  return `let tick = 0\n${statement(4, {})}${block(3, {})}${statement(3, {})}\nreturn tick`
}
