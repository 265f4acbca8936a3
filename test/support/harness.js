import { test as base } from 'vitest'
import { chromium, chromiumArgs } from './chromium.js'
import { code, Project } from './project.js'

export { withPage } from './chromium.js'
export { allHosts, hosts } from './hosts.js'
export { code, untilWritten } from './project.js'

/** `create(options)` gives a project that is removed when the test ends. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern
  async create({}, use) {
    const projects = []
    await use(options => projects[projects.push(new Project(options)) - 1])
    if (!process.env.KEEP_PROJECTS) projects.forEach(project => project.dispose())
  },
})

export const spec = (names, body, from = './src/a') =>
  `import { expect, test, vi } from 'vitest'\nimport { ${names} } from '${from}'\ntest('t', async () => {\n` +
  `${body}\n})\n`

export const signLines = [
  'export function sign(n: number) {',
  '  if (n < 0) {',
  '    return -1',
  '  }',
  '  return 1',
  '}',
  '',
]
export const sign = signLines.join('\n')

/** The summary of `sign` after it was called with so many negative and positive numbers. */
export function signCalled(negative, positive) {
  const arms = Math.sign(negative) + Math.sign(positive)
  return {
    statements: [arms + Math.sign(arms), 3],
    functions: [Math.sign(arms), 1],
    branches: [arms, 2],
    lines: { 2: negative + positive, 3: negative, 5: positive },
  }
}

/** A project whose one test calls `sign(2)`. */
export const signProject = { 'src/a.ts': sign, 'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)') }

if (!chromium && process.env.REQUIRE_BROWSER)
  throw new Error('REQUIRE_BROWSER is set, but there is no Chromium on PATH.')

export function skipWithoutBrowser(skip) {
  skip(!chromium, 'no Chromium on PATH')
}

/** The parts of a project's options that run its tests in Chromium. */
export function inBrowser(host, browser = {}) {
  const launch = { executablePath: chromium, args: chromiumArgs }
  const shared = { enabled: true, headless: true, screenshotFailures: false, ...browser }
  if (host === 'v3')
    return { test: { browser: { ...shared, provider: 'playwright', instances: [{ browser: 'chromium', launch }] } } }
  const provider = code(`playwright(${JSON.stringify({ launchOptions: launch })})`)
  return {
    imports: [`import { playwright } from '@vitest/browser-playwright'`],
    test: { browser: { ...shared, provider, instances: [{ browser: 'chromium' }] } },
  }
}
