import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { SUITES } from './test/suites.js'

export default defineConfig(({ mode }) => {
  const { include = ['test/**/*.test.js'], exclude = [], env, testNamePattern } = SUITES[mode] ?? {}
  return {
    test: {
      include,
      exclude: ['test/hosts/**', 'test/wine/**', 'test/set-ups/**', ...exclude],
      testNamePattern,
      // Most tests wait for a Vitest of their own, which starts a fifth sooner with Node's compile cache.
      env: { ...env, NODE_COMPILE_CACHE: join(import.meta.dirname, 'node_modules/.cache/node-compile') },
      maxWorkers: availableParallelism(),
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
