import { spawn } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join, relative } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { stripVTControlCharacters } from 'node:util'
import libCoverage from 'istanbul-lib-coverage'
import { hostDirectory, installDirectory, mainHost, nodeFor, repository } from './hosts.js'

/** The ways to get a provider, and the install that each needs. */
const WAYS = {
  plugin: { install: 'own', plugin: true },
  alias: { install: 'alias' },
  custom: { install: 'own', coverage: { provider: 'custom', customProviderModule: 'vitest-istanbul' } },
  besideUpstream: { install: 'both', plugin: true },
  upstream: { install: 'both' },
}

/** A tenth of a short run goes to collecting garbage while the young heap is still small. */
const ROOMY_HEAP = '--min-semi-space-size=16'

/** Marks a piece of a config as JavaScript. */
export const code = source => ({ toJSON: () => `<code>${Buffer.from(source).toString('base64')}</code>` })

const toSource = value =>
  JSON.stringify(value, null, 2).replace(/"<code>(.*?)<\/code>"/g, (_, source) =>
    Buffer.from(source, 'base64').toString(),
  )

/** Variables of the outer Vitest, of CI and of coding tools would change what the inner one does and prints. */
function cleanEnvironment() {
  const kept = Object.entries(process.env).filter(([name]) =>
    /^(PATH|HOME|TMPDIR|TEMP|TMP|LANG|SystemRoot|NODE_COMPILE_CACHE)$/i.test(name),
  )
  return { ...Object.fromEntries(kept), NO_COLOR: '1' }
}

export function writeFiles(root, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), content)
  }
}

/** A folder on disk, in which scripts run. */
export class Folder {
  constructor(root, host = mainHost) {
    this.root = root
    this.host = host
  }

  path(file) {
    return join(this.root, file)
  }

  write(files) {
    writeFiles(this.root, files)
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8')
  }

  json(file) {
    return JSON.parse(this.read(file))
  }

  exists(file) {
    return existsSync(this.path(file))
  }

  remove(file) {
    rmSync(this.path(file), { recursive: true, force: true })
  }

  /** Starts a Node script. The promise has the child process as `child`. */
  node(args, { env, cwd = this.root, node = nodeFor(this.host) } = {}) {
    const child = spawn(node, args, { cwd, env: { ...cleanEnvironment(), ...env }, stdio: ['ignore', 'pipe', 'pipe'] })
    const text = { stdout: '', output: '' }
    child.stdout.setEncoding('utf8').on('data', chunk => ((text.stdout += chunk), (text.output += chunk)))
    child.stderr.setEncoding('utf8').on('data', chunk => (text.output += chunk))
    const done = new Promise((resolve, reject) => {
      child.on('error', reject)
      child.on('close', (exit, signal) =>
        resolve({ exit: exit ?? signal, stdout: text.stdout, output: stripVTControlCharacters(text.output) }),
      )
    })
    return Object.assign(done, { child })
  }

  coverage(file = 'coverage/coverage-final.json') {
    return summarize(this.json(file), this.root)
  }
}

/** A project on disk, run by a real Vitest in a process of its own. */
export class Project extends Folder {
  constructor({ host = mainHost, way = 'plugin', fixture, files = {}, name = 'project', ...config }) {
    const install = installDirectory(host, WAYS[way].install)
    mkdirSync(join(install, 'projects'), { recursive: true })
    const parent = mkdtempSync(join(install, 'projects', 'p'))
    super(join(parent, name), host)
    this.install = install
    this.parent = parent
    mkdirSync(join(this.root, 'node_modules'), { recursive: true })
    this.write({ 'package.json': '{ "type": "module" }' })
    for (const folder of [fixture ?? []].flat())
      cpSync(join(repository, 'fixtures', folder), this.root, { recursive: true })
    this.config = { way, ...config }
    this.configure({})
    this.write(files)
  }

  /** Writes the config, with `changes` in place of the first options. */
  configure(changes) {
    const {
      way,
      coverage = {},
      test = {},
      vite = {},
      imports = [],
      plugins = [],
      wrap = '',
    } = { ...this.config, ...changes }
    const { plugin, coverage: provider } = WAYS[way]
    const engine =
      way !== 'upstream' && process.env.TEST_ENGINE
        ? { istanbul: { engine: process.env.TEST_ENGINE, ...coverage.istanbul } }
        : {}
    const config = {
      ...vite,
      plugins: [...plugins, ...(plugin ? ['istanbul()'] : [])].map(code),
      test: {
        ...test,
        coverage: {
          provider: 'istanbul',
          include: ['src/**'],
          reporter: ['json'],
          ...provider,
          ...coverage,
          ...engine,
        },
      },
    }
    const lines = [...imports, ...(plugin ? [`import { istanbul } from 'vitest-istanbul/plugin'`] : [])]
    this.write({
      'vitest.config.js':
        `${lines.join('\n')}\n` + `export default ${wrap ? `${wrap}(${toSource(config)})` : toSource(config)}\n`,
    })
  }

  /** Runs a shell command with the main host's tools and Node, and requires success. */
  async tool(command) {
    const modules = join(hostDirectory(mainHost), 'node_modules')
    const env = { PATH: [join(modules, '.bin'), process.env.PATH].join(delimiter), NODE_PATH: modules }
    const { exit, output } = await this.node(['-c', command], { env, node: 'sh' })
    if (exit !== 0) throw new Error(`${command} exited with ${exit}:\n${output}`)
  }

  vitest(args, options) {
    const script = join(this.install, 'node_modules/vitest/vitest.mjs')
    if (this.host !== 'v3') return this.node([ROOMY_HEAP, script, ...args], options)
    // A sixth of a short run on Vitest 3 goes to optimizing its start-up code, and to a spare worker that gets no file.
    return this.node(['--no-opt', script, ...args], { ...options, env: { VITEST_MIN_FORKS: '0', ...options?.env } })
  }

  run(args = [], options) {
    return this.vitest(['run', '--coverage', ...args], options)
  }

  cli(args, options) {
    return this.node([ROOMY_HEAP, join(this.install, 'node_modules/vitest-istanbul/dist/cli.js'), ...args], options)
  }

  /** Runs with coverage, requires success, and returns the summary of each file. */
  async measure(args, options) {
    const { exit, output } = await this.run(args, options)
    if (exit !== 0) throw new Error(`Vitest exited with ${exit}:\n${output}`)
    this.output = output
    return this.coverage()
  }

  dispose() {
    rmSync(this.parent, { recursive: true, force: true })
  }
}

/** Waits until a run that is under way has written a file. */
export async function untilWritten(project, file, run) {
  while (!project.exists(file)) {
    const ended = await Promise.race([run, setTimeout(20)])
    if (ended && !project.exists(file)) throw new Error(`The run ended without writing ${file}:\n${ended.output}`)
  }
}

/** By path from the root: `[covered, total]` for each kind of item, and the hits of each line. */
export function summarize(data, root) {
  const entries = Object.values(data).map(file => {
    const coverage = libCoverage.createFileCoverage(file)
    const summary = coverage.toSummary()
    const pair = kind => [summary[kind].covered, summary[kind].total]
    const totals = {
      statements: pair('statements'),
      functions: pair('functions'),
      branches: pair('branches'),
      lines: { ...coverage.getLineCoverage() },
    }
    return [relative(root, file.path), totals]
  })
  return Object.fromEntries(entries)
}
