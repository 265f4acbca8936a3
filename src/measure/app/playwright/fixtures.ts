import { dirname, join, resolve } from 'node:path'
import type { Fixtures, PlaywrightTestArgs, PlaywrightWorkerArgs, TestInfo, WorkerInfo } from '@playwright/test'
import type { TestRun } from '../../../record/model/test-catalog'
import { beginRun, hasServerHits, pagesFileName, type BrowserRun } from '../data-folder'
import { DEFAULT_DIRECTORY } from '../options'
import { warn } from '../warn'
import { PageCollector } from './collector'

export interface PlaywrightCoverageOptions {
  /** Where the hits are written, from the folder of Playwright's config. Default: `coverage-app`. */
  coverageDir: string
}

const RUN_START = 'VITEST_ISTANBUL_RUN_START'

// Playwright's main process loads the test files before it starts workers, which inherit its variables.
if (process.env.TEST_WORKER_INDEX === undefined) process.env[RUN_START] = String(Math.floor(performance.timeOrigin))

/** In Playwright's UI and watch modes, another process loads the test files. A whole sitting is then one run. */
const runOf = ({ config }: WorkerInfo): BrowserRun => ({
  start: Number(process.env[RUN_START] ?? process.ppid),
  shard: config.shard,
})

const NO_COUNTERS =
  'No page had coverage counters. Add appCoverage() from vitest-istanbul/app to the plugins of Vite, and serve or ' +
  'build the app with VITE_COVERAGE=true. Stop any server that is already running without it.'

const testOf = ({ file, project }: TestInfo, name: string | null): TestRun => ({
  file,
  name,
  project: project.name,
  playwright: true,
})

type OwnWorkerFixtures = PlaywrightCoverageOptions & { appCoverageCollector: PageCollector }

export const fixtures: Fixtures<
  { appCoverageOfTest: void },
  OwnWorkerFixtures,
  PlaywrightTestArgs,
  PlaywrightWorkerArgs
> = {
  coverageDir: [DEFAULT_DIRECTORY, { option: true, scope: 'worker' }],

  appCoverageCollector: [
    async ({ coverageDir }, use, info) => {
      const directory = resolve(info.config.configFile ? dirname(info.config.configFile) : '', coverageDir)
      beginRun(directory, runOf(info))
      const collector = new PageCollector(warn)
      await use(collector)
      if (!collector.hits.isEmpty) collector.hits.write(join(directory, pagesFileName(runOf(info))))
      else if (collector.hasSeenPage && !hasServerHits(directory)) warn(NO_COUNTERS)
    },
    { scope: 'worker', auto: true, box: true },
  ],

  browser: [
    async ({ browser, appCoverageCollector }, use) => {
      appCoverageCollector.watchBrowser(browser)
      await use(browser)
      await appCoverageCollector.readAll()
    },
    { scope: 'worker', box: true },
  ],

  // This also finds a context that did not come from `browser`, such as a persistent one.
  context: [
    async ({ context, appCoverageCollector }, use) => {
      await use(await appCoverageCollector.watch(context))
      await appCoverageCollector.read(context)
    },
    { scope: 'test', box: true },
  ],

  appCoverageOfTest: [
    async ({ appCoverageCollector: collector }, use, info) => {
      // Pages that several tests share have hits from before this one, as from `beforeAll`.
      collector.test = testOf(info, null)
      await collector.readAll()
      collector.test = testOf(info, info.titlePath.slice(1).join(' > '))
      collector.hits.catalog.numberOf(collector.test)
      await use()
      await collector.readAll()
      collector.test = testOf(info, null)
    },
    { auto: true, box: true },
  ],
}
