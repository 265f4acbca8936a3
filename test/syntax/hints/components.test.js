import { expect } from 'vitest'
import { hosts, test } from '../../support/harness.js'

// Vitest 3 compiles with esbuild here, and the others with Oxc.
test.for(hosts)('hints hold in TypeScript, TSX, Vue and Svelte on %s', async (host, { create }) => {
  const imports = [`import vue from '@vitejs/plugin-vue'`, `import { svelte } from '@sveltejs/vite-plugin-svelte'`]
  const coverage = await create({ host, fixture: 'hints', imports, plugins: ['vue()', 'svelte()'] }).measure()

  expect(Object.keys(coverage)).toEqual(['src/Card.svelte', 'src/Card.vue', 'src/View.tsx', 'src/typed.ts'])
  for (const [file, { statements, functions, branches }] of Object.entries(coverage)) {
    for (const [covered, total] of [statements, functions, branches]) expect(covered, file).toBe(total)
  }
  // A hint before erased syntax must not slide on to the next statement.
  expect(coverage['src/typed.ts']).toMatchObject({
    functions: [2, 2],
    branches: [3, 3],
    lines: { 5: 1, 15: 1, 21: 1, 22: 1 },
  })
  expect(coverage['src/Card.vue']).toMatchObject({ branches: [2, 2], lines: { 7: 1 } })
  expect(coverage['src/Card.svelte'].branches).toEqual([2, 2])
})
