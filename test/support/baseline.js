import { expect } from 'vitest'
import { startRepository } from './repository.js'

export const cartLines = [
  'export function total(prices: number[], code?: string) {',
  '  let sum = 0',
  '  for (const price of prices) sum += price',
  "  if (code === 'HALF') {",
  '    sum /= 2',
  '  }',
  '  return sum',
  '}',
  '',
  'export function refund(amount: number) {',
  '  const fee = 1',
  '  return amount - fee',
  '}',
  '',
]
export const cart = cartLines.join('\n')

const CALLS = { sums: 'cart.total([1, 2])', halves: "cart.total([4], 'HALF')", refunds: 'cart.refund(5)' }

/** A test file for `cart`. A test's name may stand for `false` to leave it out, or for `'skip'`. */
export function cartTests(states = {}, from = './src/cart') {
  const tests = Object.entries(CALLS)
    .filter(([name]) => states[name] !== false)
    .map(([name, call]) => `test${states[name] ? '.skip' : ''}('${name}', () => { ${call} })`)
  return [`import { test } from 'vitest'`, `import * as cart from '${from}'`, ...tests, ''].join('\n')
}

export const cartProject = (baseline = true, { istanbul, coverage, files, ...rest } = {}) => ({
  files: { 'src/cart.ts': cart, 'cart.test.ts': cartTests(), ...files },
  coverage: { ...coverage, istanbul: { baseline, ...istanbul } },
  ...rest,
})

export const BASELINES = 'node_modules/.cache/vitest-istanbul-baseline'

/** Commits a project to `main`, stores that commit's baseline, and starts a branch. */
export async function withBaseline(project, args) {
  Object.assign(project, startRepository(project.root))
  const { output } = await project.run(args)
  expect(output).toContain('This run was stored as the baseline of')
  return project
}

/** Runs the tests, and returns what they print together with `lost.json`. */
export async function compared(project, args, options) {
  project.remove('coverage')
  const run = await project.run(args, options)
  if (!project.exists('coverage/lost.json')) throw new Error(`There is no lost.json:\n${run.output}`)
  return { ...run, ...project.json('coverage/lost.json') }
}

/** Writes each loss as `path:lines reason`. */
export const placesOf = losses => losses?.map(({ file, lines, reason }) => `${file}:${lines} ${reason}`)
