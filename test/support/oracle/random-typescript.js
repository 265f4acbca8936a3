// Generates TypeScript and TSX whose compiled code has a poor source map: full of parentheses, casts and constants.
import { seededBelow } from '../seeded.js'

/** In a template, a place where a line may end. */
const BREAK = '¦'

const PRELUDE = `export enum Level { Off, Low, High }
const enum Size { None = 0, Small = 1, Large = 'large' }
declare const __ON__: boolean, __OFF__: boolean
const call = (f: any, x?: any) => f(x)
const keep = (...values: any[]) => values[0]
function check(x: any) { if (x === 2) throw new Error('two') }`

const CONSTANTS =
  `Level.Off Level.Low Level.High Size.None Size.Small Size.Large process.env.NODE_ENV import.meta.env.DEV
  import.meta.env.PROD __ON__ __OFF__`.split(/\s+/)
const LITERALS = ['0', '1', `'text'`, 'null', 'undefined', '`two\nlines`', '[]']
const INPUTS = [0, 1, 2, null]

/** The module exports `exercise`, which runs some of it. */
export function randomTypeScript(seed, { hasJsx }) {
  const below = seededBelow(seed)
  const pick = options => options[below(options.length)]
  const some = (most, make, separator) => Array.from({ length: 1 + below(most) }, make).join(separator)
  let names = 0
  const name = prefix => `${prefix}${names++}`
  const variable = () => pick(['a', 'b', 'c'])

  /** Safe as the operand of any operator. */
  function operand(depth) {
    if (depth <= 0) return pick([variable, variable, variable, () => pick(CONSTANTS), () => pick(CONSTANTS), literal])()
    const inner = () => expression(depth - 1)
    return pick([
      () => operand(0),
      () => `(¦${inner()}¦)`,
      () => `(¦${inner()}¦)`,
      () => `(¦(${inner()}) as any¦)`,
      () => `(¦${operand(depth - 1)} satisfies unknown¦)`,
      () => (hasJsx ? element(depth - 1) : `(<any>¦${operand(depth - 1)})`),
      () => `${operand(depth - 1)}!`,
      () => `keep(¦${some(3, inner, ',¦')}¦)`,
      () => `call(¦${callback(depth - 1)},¦${inner()}¦)`,
      () => `keep(¦${some(3, () => callback(depth - 1), ',¦')}¦)`,
      () => `(${callback(depth - 1)})¦(${inner()})`,
      () => `[¦${some(3, inner, ',¦')}¦]¦[0]`,
      () => `({¦p:¦${inner()},¦q:¦${inner()}¦})¦.p`,
      () => `\`<\${¦${inner()}¦}\n>\``,
      () => `${variable()}¦?.toFixed`,
    ])()
  }

  const literal = () => pick(LITERALS)
  const condition = depth => (below(4) ? pick([variable, () => `(${variable()}¦+ 1)¦* 2 > 2`])() : operand(depth))

  function expression(depth) {
    const part = () => operand(depth)
    const arm = () => (below(3) || !depth ? part() : expression(depth - 1))
    return pick([
      part,
      () => `${condition(depth)}¦?¦${arm()}¦:¦${arm()}`,
      () => `${condition(depth)}¦?¦${arm()}¦:¦${arm()}`,
      () => `${condition(depth)}¦${pick(['&&', '||'])}¦${some(2, part, `¦${pick(['&&', '||'])}¦`)}`,
      () => `${part()}¦??¦${part()}`,
      () => `(¦${part()}¦+¦${part()}¦)¦*¦${part()}`,
      () => `!keep(${part()})`,
    ])()
  }

  function callback(depth) {
    const parameters = pick([() => '()', () => '(a: any)', () => `(d =¦${expression(depth)})`])()
    return pick([
      () => `${parameters} =>¦${expression(depth)}`,
      () => `${parameters} =>¦${operand(0)}`,
      () => `${parameters} =>¦${callback(Math.max(depth - 1, 0))}`,
      () => `${parameters}: any =>¦${block(depth, `return ${expression(depth)};`)}`,
      () => `function¦${parameters}¦${block(depth)}`,
    ])()
  }

  function element(depth) {
    const value = () => `{¦${expression(depth)}¦}`
    const attributes = [() => `key=${value()}`, () => `id=${value()}`, () => `onLoad={¦${callback(depth)}¦}`]
    const chosen = attributes.filter(() => below(2)).map(attribute => `¦${attribute()}`)
    return `(<p${chosen.join('')}>¦${some(2, value, '¦')}¦</p>)`
  }

  const block = (depth, last = '') => `{¦${below(4) ? some(2, () => statement(depth - 1), '¦') : ''}¦${last}¦}`
  const body = depth => (below(3) ? block(depth) : `keep(${expression(0)});`)

  function member(depth) {
    return pick([
      () => `${name('field')} =¦${expression(depth)};`,
      () => `static ${name('field')} =¦${expression(depth)};`,
      () => `${name('field')} =¦${callback(depth)};`,
      () => `${name('method')}¦()¦${block(depth)}`,
      () => `#${name('method')}¦()¦${block(depth, 'return 1;')}`,
    ])()
  }

  function declaredClass(depth) {
    const className = name('Class')
    const constructor = below(2) ? `constructor(private kept =¦${expression(depth)})¦{}¦` : ''
    const use = below(2) ? `new ${className}();` : ''
    return `class ${className}¦{¦${some(3, () => member(depth), '¦')}¦${constructor}}¦${use}`
  }

  function statement(depth) {
    const value = () => expression(Math.max(depth, 0))
    const simple = [
      () => `const ${some(2, () => `${name('value')}¦=¦${below(5) ? value() : callback(0)}`, ',¦')};`,
      () => `keep(¦${value()}¦);`,
      () => `${operand(Math.max(depth, 0))}¦+ keep();`,
      () => `let ${name('unset')}: any;`,
      () => `const {¦${name('part')} =¦${value()}¦} = {} as any;`,
      () => `if (¦${condition(0)}¦)¦return ${value()};`,
      () => pick([`check(${variable()});`, `class ${name('Empty')} {}`]),
    ]
    const compound = [
      () => `if (¦${value()}¦)¦${body(depth)}`,
      () => `if (${condition(0)})¦${body(depth)}¦else if (${value()})¦${body(depth)}¦else¦${body(depth)}`,
      () => `for (const item of¦${condition(0)}¦? [1] : [])¦${body(depth)}`,
      () => `switch (${variable()})¦{¦case Level.Off:¦${body(depth)}¦break;¦case 1:¦default:¦${body(depth)}¦}`,
      () => `try¦${block(depth)}¦catch¦${block(depth)}`,
      () => declaredClass(depth - 1),
    ]
    return pick(depth > 0 ? [...simple, ...compound] : simple)()
  }

  const functions = Array.from({ length: 3 }, () => name('run'))
  const definitions = functions.map(
    id => `export function ${id}(a: any, b: any, c: any)¦{¦${some(3, () => statement(below(3)), '¦')}¦}`,
  )
  const calls = functions.flatMap(id =>
    Array.from({ length: pick([1, 2, 12]) }, () => `[${id}, ${[0, 0, 0].map(() => String(pick(INPUTS)))}]`),
  )
  const exercise = `export function exercise() {
  for (const [run, ...inputs] of [${calls}] as any[]) {
    try { run(...inputs) } catch (error: any) { keep(error) }
  }
}`
  const rate = pick([2, 4, 12])
  const text = [PRELUDE, ...definitions, exercise, `export class Last extends Error {}`, ''].join('\n')
  return text.replaceAll(BREAK, () => (below(rate) ? ' ' : '\n'))
}
