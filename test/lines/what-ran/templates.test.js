import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { repository } from '../../support/hosts.js'
import { startRepository } from '../../support/repository.js'

const imports = `import Vue from './src/Blocks.vue'
import Svelte from './src/Blocks.svelte'
import { createApp, createSSRApp } from 'vue'
const props = { on: false, items: [1], none: [] }`
const TARGETS = {
  server: {
    render: `await (await import('vue/server-renderer')).renderToString(createSSRApp(Vue, props))
      expect((await import('svelte/server')).render(Svelte, { props }).body).toContain('yes')`,
  },
  browser: {
    render: `createApp(Vue, props).mount(document.createElement('p'))
      expect((await import('svelte')).mount(Svelte, { target: document.body, props })).toBeTruthy()`,
    test: { environment: 'happy-dom' },
    vite: { resolve: { conditions: ['browser'] } },
  },
}

// A line of the fixtures that says "no" never ran, and one that says "yes" did.
describe.each(hosts)('%s', host => {
  test.for([
    ['browser', false],
    ['browser', true],
    ['server', false],
  ])('changed template lines for a %s, sourceOnly: %s', async ([target, sourceOnly], { create }) => {
    const { render, ...options } = TARGETS[target]
    const project = create({
      host,
      ...options,
      imports: [`import vue from '@vitejs/plugin-vue'`, `import { svelte } from '@sveltejs/vite-plugin-svelte'`],
      plugins: ['vue()', 'svelte()'],
      files: { 'a.test.js': testing(imports, render) },
      coverage: { istanbul: { sourceOnly, patch: { base: 'main' } } },
    })
    startRepository(project.root)
    cpSync(join(repository, 'fixtures/templates'), project.root, { recursive: true })
    await project.measure()

    for (const file of ['src/Blocks.svelte', 'src/Blocks.vue']) {
      const { uncoveredLines, unmeasuredLines } = project.json('coverage/patch.json').files[file]
      const source = project.read(file).split('\n')
      const saying = word => source.flatMap((line, index) => (new RegExp(word).test(line) ? [index + 1] : []))
      // Vitest 3 loses the place of more of a template, which then counts as not run.
      const isLost = line => host === 'v3' && (target === 'server' || unmeasuredLines.includes(line))
      expect(
        saying('\\bno\\b').filter(line => !uncoveredLines.includes(line)),
        file,
      ).toEqual([])
      expect(
        saying('\\byes\\b|color').filter(line => uncoveredLines.includes(line) && !isLost(line)),
        file,
      ).toEqual([])
    }
  })
})
