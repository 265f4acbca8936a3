// A project whose tests run all of its one source.
import { testing, text } from './case-parts.js'

export const fn = (name, value) => text(`export function ${name}(n) {`, `  return ${value}`, '}')

export const cart = {
  'src/cart.js': fn('add', 'n + 1') + fn('refund', 'n - 1'),
  'add.test.js': testing(`import { add } from './src/cart.js'`, 'expect(add(1)).toBe(2)'),
  'refund.test.js': testing(`import { refund } from './src/cart.js'`, 'expect(refund(2)).toBe(1)'),
}

export const untestedSource = name => ({ [`src/${name}.js`]: fn(name, 'n * 2') })

export const failingTest = { 'bad.test.js': testing('', 'expect(1).toBe(2)') }

/** A test that runs all of `src/cart.js`, and then saves a text that no test has run. */
export const savingTest = {
  'add.test.js': testing(
    `import fs from 'node:fs'\nimport { add, refund } from './src/cart.js'`,
    `add(1); refund(1)
    fs.writeFileSync('src/cart.js', fs.readFileSync('src/cart.js', 'utf8').replace('return n + 1', 'throw Error(n)'))`,
  ),
  'refund.test.js': testing(''),
}
