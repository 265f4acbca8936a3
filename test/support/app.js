// Projects with a Vite app, which real Playwright drives in Chromium.
import { createServer } from 'node:net'
import { join } from 'node:path'
import { chromium, chromiumArgs } from './chromium.js'
import { hostDirectory, nodeFor, repository } from './hosts.js'

export const FRAMEWORKS = {
  imports: [
    `import react from '@vitejs/plugin-react'`,
    `import vue from '@vitejs/plugin-vue'`,
    `import { svelte } from '@sveltejs/vite-plugin-svelte'`,
  ],
  plugins: ['react()', 'vue()', 'svelte()'],
}

/** A project's options, with `appCoverage` in the config that Vite and Vitest share. */
export const withApp = ({ imports = [], plugins = [], ...rest }, options = { include: 'src' }) => ({
  ...rest,
  imports: [...imports, `import { appCoverage } from 'vitest-istanbul/app'`],
  plugins: [...plugins, `appCoverage(${JSON.stringify(options)})`],
  test: { include: ['*.test.*'], ...rest.test },
})

export const browserSpec = body => `import { expect, test } from 'vitest-istanbul/playwright'\n${body}\n`

const ON = { VITE_COVERAGE: 'true' }
export const viteOf = ({ host }) => [
  join(hostDirectory(host), 'node_modules/vite/bin/vite.js'),
  '--config=vitest.config.js',
]

export async function build(project, env = ON) {
  const { exit, output } = await project.node([...viteOf(project), 'build'], { env })
  if (exit !== 0) throw new Error(output)
  return output
}

export function freePort() {
  const server = createServer()
  return new Promise(resolve =>
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address()
      server.close(() => resolve(port))
    }),
  )
}

export function serveArgs(project, command, port) {
  // Vite 8 takes a server that Playwright has killed for a running one, where no init process reaps it.
  const unlocked = project.host === 'v3' ? [] : ['--bypass-lock']
  return [...viteOf(project), command, '--host=127.0.0.1', `--port=${port}`, ...unlocked]
}

/**
 * Runs Playwright, which starts Vite's `dev` or `preview` server unless `port` names one that is running. `command` may
 * also be a function that gives Node's arguments for a port.
 */
export async function playwright(project, command, { args = [], config = {}, env = ON, port } = {}) {
  const ownPort = port ?? (await freePort())
  const baseURL = `http://127.0.0.1:${ownPort}`
  const serverArgs = typeof command === 'function' ? command(ownPort) : serveArgs(project, command, ownPort)
  const server = [nodeFor(project.host), ...serverArgs].join(' ')
  const settings = {
    testMatch: '*.e2e.*',
    workers: 1,
    webServer: {
      command: server,
      env: { HOST: '127.0.0.1', PORT: String(ownPort) },
      url: baseURL,
      reuseExistingServer: port !== undefined,
    },
    ...config,
    use: { baseURL, launchOptions: { executablePath: chromium, args: chromiumArgs }, ...config.use },
  }
  project.write({ 'playwright.config.mjs': `export default ${JSON.stringify(settings)}` })
  const cli = join(repository, 'node_modules/@playwright/test/cli.js')
  const { exit, output } = await project.node([cli, 'test', ...args], { env })
  if (exit !== 0) throw new Error(`Playwright exited with ${exit}:\n${output}`)
  return output
}
