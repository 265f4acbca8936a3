// What `appCoverage` and vite-plugin-istanbul add to a cold build, and to the dev server's first page load.
import { readFileSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { freePort, serveArgs, viteOf, withApp } from '../test/support/app.js'
import { fullChromium, withPage } from '../test/support/chromium.js'
import { Project } from '../test/support/project.js'
import { clearCaches, median, printTable, timeNode } from './measure.js'
import { smallModule } from './workloads.js'

const MODULES = Array.from({ length: 400 }, (_, index) => index)
const env = { VITE_COVERAGE: 'true' }

const files = {
  ...Object.fromEntries(MODULES.map(index => [`src/m${index}.ts`, smallModule(index)])),
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': [
    ...MODULES.map(index => `import * as m${index} from './src/m${index}.ts'`),
    `globalThis.modules = [${MODULES.map(index => `m${index}`)}]`,
  ].join('\n'),
}

const CONTENDERS = {
  'No coverage': {},
  'vite-plugin-istanbul': {
    imports: [`import counters from 'vite-plugin-istanbul'`],
    plugins: [`counters({ include: 'src/*', forceBuildInstrument: true })`],
  },
  'appCoverage': withApp({}),
}

/** Returns the seconds until the page has run every module, and the CPU seconds of the server since its start. */
async function firstLoad(project, isCounted) {
  const port = await freePort()
  const server = project.node(serveArgs(project, 'dev', port), { env })
  await new Promise(resolve => server.child.stdout.on('data', text => text.includes(String(port)) && resolve()))
  try {
    return await withPage(async page => {
      await setTimeout(300)
      const start = performance.now()
      await page.goto(`http://127.0.0.1:${port}`)
      const wall = (performance.now() - start) / 1000
      const [user, system] = readFileSync(`/proc/${server.child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11)
      const counted = await page.evaluate('[modules.length, Object.keys(globalThis.__coverage__ ?? {}).length]')
      if (String(counted) !== String([400, isCounted ? 400 : 0])) throw new Error(`Loaded and counted: ${counted}`)
      return [wall, (Number(user) + Number(system)) / 100]
    }, fullChromium)
  } finally {
    server.child.kill()
    await server
  }
}

export async function benchmarkApp({ host, rounds = 5 }) {
  const contenders = Object.entries(CONTENDERS).map(([name, options]) => {
    return { name, project: new Project({ host, way: 'custom', files, ...options }), samples: [] }
  })
  for (let round = 0; round < rounds; round++) {
    for (const [index, { project, samples }] of contenders.entries()) {
      clearCaches(project)
      const { wall, cpu } = await timeNode(project, [...viteOf(project), 'build'], env)
      samples.push([wall, cpu, ...(await firstLoad(project, index > 0))])
    }
  }
  const [none, peer, ours] = contenders.map(({ samples }) =>
    samples[0].map((_, column) => median(samples.map(sample => sample[column]))),
  )
  const added = figures => figures.map((figure, column) => figure - none[column])
  const rows = [
    ['No coverage', ...none.map(figure => figure.toFixed(2))],
    ...[peer, ours].map((figures, index) => [
      contenders[index + 1].name,
      ...added(figures).map(figure => `+${figure.toFixed(2)}`),
    ]),
    ['Ratio', ...added(ours).map((figure, column) => (figure / added(peer)[column]).toFixed(2))],
  ]
  const header = ['Plugin', 'Build, wall s', 'Build, CPU s', 'First load, wall s', 'Dev server, CPU s']
  printTable(`An app of 400 modules on ${host}, medians of ${rounds} rounds`, header, rows)
  for (const { project } of contenders) project.dispose()
}
