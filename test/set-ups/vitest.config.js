import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: { include: ['test/set-ups/*.test.js'], globalSetup: 'test/set-ups/install.js', testTimeout: 300_000 },
})
