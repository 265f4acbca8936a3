// The requests a second of a hello-world server with counters, when it writes its hits and when it does not.
import { createRequire } from 'node:module'
import { build, withApp } from '../test/support/app.js'
import { Project } from '../test/support/project.js'
import { median } from './measure.js'

const SECONDS = 5
const SERVER = `import http from 'node:http'
const greet = name => (name ? 'Hello, ' + name : 'Hello, world')
const server = http.createServer(({ url }, reply) => reply.end(greet(url.slice(1))))
server.listen(0, '127.0.0.1', () => console.log('port', server.address().port))
`

async function requestsPerSecond(project, args, env) {
  const server = project.node(args, { env })
  const port = await new Promise(resolve => server.child.stdout.on('data', text => resolve(/\d+/.exec(text)[0])))
  const load = duration =>
    createRequire(import.meta.url)('autocannon')({ url: `http://127.0.0.1:${port}`, duration, pipelining: 10 })
  await load(1)
  const { requests } = await load(SECONDS)
  server.child.kill('SIGKILL')
  await server
  return requests.average
}

export async function benchmarkServer({ host, rounds = 5 }) {
  const project = new Project(
    withApp({ host, files: { 'src/server.js': SERVER }, vite: { build: { ssr: 'src/server.js' } } }),
  )
  await build(project)
  const ways = {
    'Counters, no writing': [['dist/server.js']],
    'Built by Vite, writing': [['dist/server.js'], { VITE_COVERAGE: 'true' }],
    'With the register hook': [['--import', 'vitest-istanbul/register', 'src/server.js']],
  }
  const results = Object.keys(ways).map(() => [])
  for (let round = 0; round < rounds; round++)
    for (const [index, way] of Object.values(ways).entries())
      results[index].push(await requestsPerSecond(project, ...way))
  console.log(`\nserver: medians of ${rounds} rounds of ${SECONDS} s`)
  Object.keys(ways).forEach((name, index) => {
    const share = median(results[index].map((rate, round) => rate / results[0][round]))
    console.log(`${name}: ${Math.round(median(results[index]))} requests a second, ${Math.round(share * 100)}%`)
  })
  project.dispose()
}
