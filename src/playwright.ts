import { test as base, type PlaywrightTestArgs, type PlaywrightWorkerArgs, type TestType } from '@playwright/test'
import type { PlaywrightTestOptions, PlaywrightWorkerOptions } from '@playwright/test'
import { fixtures, type PlaywrightCoverageOptions } from './measure/app/playwright/fixtures'

export { expect } from '@playwright/test'
export type { PlaywrightCoverageOptions }

/** Makes a `test` of Playwright's collect the hits of an app that `appCoverage` counts. */
export function withCoverage<Test extends PlaywrightTestArgs, Worker extends PlaywrightWorkerArgs>(
  test: TestType<Test, Worker>,
): TestType<Test, Worker & PlaywrightCoverageOptions> {
  return test.extend(fixtures as object) as TestType<Test, Worker & PlaywrightCoverageOptions>
}

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions & PlaywrightCoverageOptions
> = withCoverage(base)
