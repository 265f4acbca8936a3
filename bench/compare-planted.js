// Plants throwing calls at places in zod that its tests do not reach, and checks that the gate names each one.
import { globSync } from 'tinyglobby'
import { namedLines, sample, sitesOf, withCalls } from '../test/support/planting.js'
import { startRepository } from '../test/support/repository.js'
import { workloads } from './workloads.js'

const PLACES = 800
const SEED = 1

const patch = { base: 'main', thresholds: { 100: true } }
const project = workloads.zod({ coverage: { istanbul: { patch } } })
const paths = globSync('src/v4/{core,classic}/*.ts', { cwd: project.root }).sort()
const sources = new Map(paths.map(path => [path, project.read(path)]))
const all = paths.flatMap(path => sitesOf(path, sources.get(path)).map(site => ({ ...site, path })))
const sites = sample(
  all.filter(({ isFunction }) => !isFunction),
  PLACES,
  SEED,
).map((site, number) => ({ ...site, number }))
startRepository(project.root)

function plant(chosen, definition) {
  for (const [path, text] of sources) {
    const here = chosen.filter(site => site.path === path)
    project.write({ [path]: `${withCalls(text, here, 'planted')}\n/* istanbul ignore next */ ${definition}\n` })
  }
}

// First the calls only take note, which shows the places where a throw leaves the tests passing.
const note = `(planted[n] ??= process.getBuiltinModule('fs').appendFileSync('reached.txt', n + ' ') ?? true)`
plant(sites, `function planted(n, value) { ${note}; return value }`)
const noted = await project.vitest(['run'])
if (noted.exit !== 0) throw new Error(noted.output)
const reached = new Set(project.read('reached.txt').split(' ').filter(Boolean).map(Number))
const unreached = sites.filter(({ number }) => !reached.has(number))

plant(unreached, `function planted() { throw new Error('planted') }`)
const { exit, output } = await project.run()
const { files } = project.json('coverage/patch.json')
const escaped = unreached.filter(({ path, line }) => !namedLines(files[path]).includes(line))
for (const { path, line, escapes } of escaped) console.log(`${path}:${line} escapes${escapes ? ', as documented' : ''}`)
const unmeasured = Object.values(files).flatMap(file => file.unmeasuredLines).length
console.log({ places: sites.length, unreached: unreached.length, named: unreached.length - escaped.length, unmeasured })
if (exit !== 1 || !output.includes('does not meet threshold') || escaped.some(({ escapes }) => !escapes))
  process.exitCode = 1
project.dispose()
