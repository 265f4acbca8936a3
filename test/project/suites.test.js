import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { promisify } from 'node:util'
import { globSync } from 'tinyglobby'
import { expect, test } from 'vitest'
import { allHosts, repository } from '../support/hosts.js'

const VERSION = new RegExp(`\\b(${allHosts.join('|')})\\b`)

const textOf = file => readFileSync(join(repository, file), 'utf8')
const { scripts } = JSON.parse(textOf('package.json'))

/** The options of each `vitest run` in the scripts that CI calls. */
const suitesOfCi = textOf('.ci/run')
  .match(/(?<=^npm )test$|\btest:\S+/gm)
  .flatMap(script => scripts[script].match(/(?<=vitest run )--\w+ \S+/g))
  .map(options => options.split(' '))

async function list(options, env) {
  const vitest = [join(repository, 'node_modules/vitest/vitest.mjs'), 'list', '--no-isolate', '--maxWorkers=1']
  const settings = { cwd: repository, env: { PATH: process.env.PATH, ...env }, maxBuffer: Infinity }
  const { stdout } = await promisify(execFile)(process.execPath, [...vitest, ...options, '--json'], settings)
  return JSON.parse(stdout).map(({ file, name = '' }) => `${relative(repository, file)} ${name}`.trim())
}

test('CI runs every test file', async () => {
  const listed = await Promise.all(suitesOfCi.map(options => list([...options, '--filesOnly'])))
  const all = globSync('test/**/*.test.*', { cwd: repository, ignore: 'test/hosts' })
  expect(new Set(listed.flat())).toEqual(new Set(all))
})

test('CI runs every test on at least one Vitest version', async () => {
  // The suites with a config of their own run their files whole.
  const selections = suitesOfCi.filter(([option]) => option === '--mode')
  const [all, ...listed] = await Promise.all([list([], { TEST_HOSTS: 'all' }), ...selections.map(each => list(each))])
  const withoutVersion = name => name.replace(VERSION, 'any version')
  const run = new Set(listed.flat().map(withoutVersion))
  expect(all).toContainEqual(expect.stringContaining('v4 > Cloudflare'))
  expect(all.filter(name => !run.has(withoutVersion(name)))).toEqual([])
})
