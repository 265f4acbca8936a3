import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'
import { SUITES } from './test/suites.js'
import { compileCache } from './test/support/hosts.js'

/** Vitest starts the largest files first, and these small ones take longest. */
const LONGEST = /random-edits|large-files|watch-memory/

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => LONGEST.test(b.moduleId) - LONGEST.test(a.moduleId))
  }
}

export default defineConfig(({ mode }) => {
  const { include = ['test/**/*.test.js'], exclude = [], env, testNamePattern } = SUITES[mode] ?? {}
  return {
    test: {
      include,
      exclude: ['test/hosts/**', 'test/wine/**', 'test/set-ups/**', ...exclude],
      testNamePattern,
      env: { ...env, NODE_COMPILE_CACHE: compileCache },
      // One more than there are cores, which a test that waits for a timeout would otherwise leave idle.
      maxWorkers: availableParallelism() + 1,
      // The unit tests stub globals. The others only start processes, and need no fresh worker for each file.
      isolate: mode === 'quick' || !(mode in SUITES),
      sequence: { sequencer: LongestFirst },
      maxConcurrency: 2,
      testTimeout: 180_000,
      hookTimeout: 180_000,
      coverage: {
        provider: 'custom',
        customProviderModule: './dist/index.mjs',
        include: ['src/**'],
        reporter: ['text', 'html', 'json'],
        reportOnFailure: true,
        istanbul: { subprocesses: true },
      },
    },
  }
})
