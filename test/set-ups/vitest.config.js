import { defineConfig } from 'vitest/config'
import { compileCache } from '../support/hosts.js'

export default defineConfig({
  test: {
    include: ['test/set-ups/*.test.js'],
    globalSetup: 'test/set-ups/install.js',
    env: { NODE_COMPILE_CACHE: compileCache },
    testTimeout: 300_000,
  },
})
