import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: { root: import.meta.dirname, globalSetup: 'set-up.js', testTimeout: 180_000, maxConcurrency: 2 },
})
