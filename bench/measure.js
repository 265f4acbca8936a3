import { nodeFor } from '../test/support/hosts.js'

// The main process is by far the largest, and the only one that lasts.
const PEAK_PROBE = `process.on('exit', () => {
  if (require('worker_threads').isMainThread && !process.send) console.log('PEAK', process.resourceUsage().maxRSS)
})`
const TIMED = 'TIMEFORMAT="TIME %R %U %S"; time "$@"'

export function clearCaches(project) {
  for (const cache of ['.vite', '.vitest-cache', '.cache']) project.remove(`node_modules/${cache}`)
}

/** Runs Node. `cpu` is user and system seconds, children included. */
export async function timeNode(project, args, env) {
  const { exit, output } = await project.node(['-c', TIMED, 'bash', nodeFor(project.host), ...args], {
    node: 'bash',
    env,
  })
  if (exit !== 0) throw new Error(`The command failed:\n${output}`)
  const [wall, user, system] = /^TIME (.*)/m.exec(output)[1].split(' ').map(Number)
  return { wall, cpu: user + system, output }
}

/** Like `timeNode`, with the peak memory too. */
export async function measureNode(project, args, env) {
  project.write({ 'node_modules/peak.cjs': PEAK_PROBE })
  const timed = await timeNode(project, ['-r', './node_modules/peak.cjs', ...args], env)
  return { ...timed, megabytes: Math.max(...timed.output.match(/(?<=PEAK )\d+/g)) / 1024 }
}

/** Runs Vitest. `totals` is the text summary's figures. */
export async function measure(project, args, env) {
  project.remove('coverage')
  const vitest = [`${project.install}/node_modules/vitest/vitest.mjs`, 'run', '--reporter=dot', ...args]
  const { wall, cpu, megabytes, output } = await measureNode(project, vitest, env)
  const totals = Array.from(
    output.matchAll(/^(?:Statements|Branches|Functions|Lines) .*\( (\S+) \)/gm),
    match => match[1],
  )
  return { wall, cpu, megabytes, totals: totals.join(' '), output }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** In Markdown, with all columns but the first to the right. */
export function printTable(title, header, rows) {
  const lines = [header, header.map((_, column) => (column ? '--:' : '---')), ...rows]
  console.log(`\n${title}\n\n${lines.map(cells => `| ${cells.join(' | ')} |`).join('\n')}`)
}
