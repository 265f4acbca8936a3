import { expect } from 'vitest'
import { incrementally, runAndList, runBothWays } from './incremental.js'

/** The test files of fixtures/incremental, and a name for one more. */
export const [ADD, HALF, OTHER] = ['add.test.js', 'half.test.js', 'other.test.js']

export const math = (options, incremental) => incrementally({ fixture: 'incremental', ...options }, incremental)

export const edit = (project, from, to, file = 'src/math.js') =>
  project.write({ [file]: project.read(file).replace(from, to) })

/** Requires that just these files run, and that the output has the words. */
export async function expectRun(project, files, words = '', args = [], options) {
  const result = await runAndList(project, args, options)
  expect({ ran: result.ran, output: result.output }).toEqual({ ran: files, output: expect.stringContaining(words) })
  return result
}

/** Also requires the results of a full run. */
export async function expectExactRun(project, files, words = '') {
  const { ran, output, results, expected } = await runBothWays(project)
  expect({ ran, output }).toEqual({ ran: files, output: expect.stringContaining(words) })
  expect(results).toEqual(expected)
  return results
}

/** The files of a package in node_modules. */
export const installed = (name, files, manifest = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
})
