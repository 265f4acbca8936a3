import { istanbul } from 'vitest-istanbul/plugin'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  plugins: [istanbul()],
  test: {
    coverage: {
      provider: 'istanbul',
      include: ['src/**'],
      reporter: ['text', 'explorer', 'html', 'lcovonly', 'cobertura'],
    },
  },
})
