// The gate's rule itself. Each plant gets a copy of the source, so that one run judges many changes.
import { readFileSync } from 'node:fs'
import { extname, join } from 'node:path'
import { format } from 'prettier'
import { describe, expect } from 'vitest'
import { hosts, test } from '../../support/harness.js'
import { repository } from '../../support/hosts.js'
import { namedLines, sample, sitesOf, withCalls } from '../../support/planting.js'
import { randomProgram } from '../../support/random-program.js'
import { startRepository } from '../../support/repository.js'

const PLANTS = Number(process.env.SEEDS ?? 40)
const SEED = 1

const TEST = `import { writeFileSync } from 'node:fs'
import { test } from 'vitest'
import { createApp } from 'vue'

const reached = []
const traced = (number, value) => (reached.push(number), value)
const planted = number => { throw new Error('planted ' + reached.push(number)) }
Object.assign(globalThis, { traced, planted, log: value => value })

test('every copy', { timeout: 170_000 }, async () => {
  for (const load of Object.values(import.meta.glob('./src/*'))) {
    try {
      const { exercise, default: component } = await load()
      if (exercise) await exercise()
      else createApp(component).use(({ config }) => {
        Object.assign(config.globalProperties, { traced, planted })
        config.warnHandler = () => {}
      }).mount(document.createElement('p'))
    } catch (error) {
      if (!error.message?.startsWith('planted')) throw error
    }
  }
  writeFileSync('reached.json', JSON.stringify(reached))
})`

const fixture = name => [name, readFileSync(join(repository, 'fixtures/planted', name), 'utf8')]

async function sources() {
  const generated = [3, 9].map(async seed => {
    const program = `export function exercise() {\n${randomProgram(seed, { observesNames: false })}\n}`
    return [`generated-${seed}.js`, await format(program, { parser: 'babel', printWidth: 20 * seed })]
  })
  return [...['orders.js', 'View.tsx', 'Panel.vue'].map(fixture), ...(await Promise.all(generated))]
}

/** Commits each copy as its source, then changes it. */
async function judge(create, host, copies, thresholds, options) {
  const files = text => Object.fromEntries(copies.map(copy => [copy.path, copy[text]]))
  const project = create({
    host,
    files: {
      ...files('before'),
      'all.test.js': TEST,
      'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }',
    },
    imports: [`import vue from '@vitejs/plugin-vue'`],
    plugins: ['vue()'],
    test: { environment: 'happy-dom', pool: 'threads' },
    coverage: { reporter: ['none'], istanbul: { ...options, patch: { base: 'main', thresholds } } },
  })
  startRepository(project.root)
  project.write(files('after'))
  const { exit, output } = await project.run()
  expect(output).toContain('1 passed')
  return { exit, output, patch: project.json('coverage/patch.json'), reached: new Set(project.json('reached.json')) }
}

/** `escaped` are the plants that no test reached, and that did not fail the gate or were not named. */
async function plant(create, host, plants, options) {
  const copies = plants.map(({ name, before, site }, number) => {
    const after = withCalls(before, [{ ...site, number }], 'planted')
    return { name, number, line: site.line, path: `src/${number}${extname(name)}`, before, after }
  })
  const { exit, patch, reached } = await judge(create, host, copies, { 100: true }, options)

  const unreached = copies.filter(({ number }) => !reached.has(number))
  const escaped = unreached.filter(({ path, line }) => {
    const { lines, statements, functions, branches } = patch.files[path] ?? {}
    const fails = [lines, statements, functions, branches].some(ratio => ratio?.covered < ratio?.total)
    return !fails || !namedLines(patch.files[path]).includes(line)
  })
  return {
    exit,
    unreached,
    escaped: escaped.map(({ name, line, after }) => `${name}:${line} ${after.split('\n')[line - 1]}`),
  }
}

describe.each(hosts)('%s', host => {
  test('a planted throw that no test reaches fails a gate of 100, and its line is named', async ({ create }) => {
    const plants = (await sources()).flatMap(([name, before]) => {
      const sites = sitesOf(name, before).filter(({ isFunction, escapes }) => !isFunction && !escapes)
      return sample(sites, name.startsWith('generated') ? PLANTS / 4 : PLANTS, SEED).map(site => ({
        name,
        before,
        site,
      }))
    })
    const { exit, unreached, escaped } = await plant(create, host, plants)
    expect(escaped).toEqual([])
    expect(new Set(unreached.map(({ name }) => extname(name)))).toEqual(new Set(['.js', '.tsx', '.vue']))
    expect(exit).toBe(1)
  })

  test('with shortCircuits, so does one that a short circuit passes over', async ({ create }) => {
    const [name, before] = fixture('chains.ts')
    const plants = sitesOf(name, before).flatMap(site =>
      site.escapes && !site.isFunction ? [{ name, before, site }] : [],
    )
    const { unreached, escaped } = await plant(create, host, plants, { shortCircuits: true })
    expect(escaped).toEqual([])
    expect(unreached.length).toBeGreaterThan(15)
  })

  test('with shortCircuits, the lines that a chain went on to are covered', async ({ create }) => {
    const [name, before] = fixture('chains.ts')
    const copy = { path: `src/${name}`, before, after: before.replace(/^ /gm, '  ') }
    const { patch } = await judge(create, host, [copy], {}, { shortCircuits: true })
    expect(patch.files[copy.path].uncoveredLines).toEqual([6, 7, 8, 13, 14, 15, 17, 24])
  })

  test('a harmless edit to a line that fully ran passes a gate on lines', async ({ create }) => {
    let count = 0
    const traces = (await sources()).map(([name, before]) => {
      const sites = sitesOf(name, before).map(site => ({ ...site, number: count++ }))
      const after = withCalls(
        before,
        sites.filter(({ isFunction }) => !isFunction),
        'traced',
      )
      return { path: `src/${name}`, before, after, sites }
    })
    const { reached } = await judge(create, host, traces, {})

    const copies = traces.map(({ path, before, sites }) => {
      const isInside = (site, outer) => outer.end - outer.bodyLength <= site.start && site.end <= outer.end
      const hasRun = site =>
        site.isFunction
          ? sites.some(inner => isInside(inner, site) && reached.has(inner.number))
          : reached.has(site.number) && !site.isLabel
      // A line that opens an element or a slot holds more than its expressions.
      const hasFullyRun = (text, line) => {
        const here = sites.filter(site => site.line <= line && line <= site.lastLine)
        return here.some(site => site.line === line) && here.every(hasRun) && !/<.*v-(if|else|for)|@\w+=/.test(text)
      }
      const lines = before.split('\n').map((text, index) => (hasFullyRun(text, index + 1) ? ` ${text}` : text))
      return { path, before, after: lines.join('\n') }
    })
    const { exit, output, patch } = await judge(create, host, copies, { lines: 100 })
    expect(exit, output).toBe(0)
    expect(Object.keys(patch.files)).toHaveLength(copies.length)
    expect(patch.lines.total).toBeGreaterThan(100)
  })
})
