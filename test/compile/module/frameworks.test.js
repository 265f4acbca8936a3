import { describe, expect } from 'vitest'
import { hosts, signCalled, spec, test } from '../../support/harness.js'

const components = (plugins = []) => ({
  fixture: 'components',
  imports: [
    `import vue from '@vitejs/plugin-vue'`,
    `import { svelte } from '@sveltejs/vite-plugin-svelte'`,
    `import { reactCompiler, swcDecorators } from './compilers.js'`,
  ],
  plugins: ['vue()', 'svelte()', ...plugins],
  vite: { resolve: { conditions: ['browser'] } },
  test: { environment: 'happy-dom', pool: 'threads' },
})
const asUpstream = { istanbul: { sourceOnly: false } }
const missed = ([covered, total]) => total - covered
const incomplete = coverage =>
  Object.keys(coverage).filter(file =>
    ['statements', 'functions', 'branches'].some(kind => missed(coverage[file][kind])),
  )

describe.each(hosts)('%s', host => {
  test('Vue, Svelte, React and SWC decorators give the results of upstream', async ({ create }) => {
    const [ours, upstream] = await Promise.all(
      ['plugin', 'upstream'].map(way =>
        create({ host, way, ...components(['swcDecorators()']), coverage: asUpstream }).measure(['-t', 'quiet']),
      ),
    )
    expect(Object.keys(ours)).toHaveLength(6)
    expect(ours).toEqual(upstream)
  })

  test.for([{ plugins: [] }, { plugins: ['swcDecorators()', 'reactCompiler()'] }])(
    'sourceOnly is complete when the tests are, and only then: $plugins',
    async ({ plugins }, { create }) => {
      const options = components(plugins)
      const project = create({ host, ...options, coverage: { istanbul: { sourceOnly: true } } })
      const full = await project.measure()
      expect(Object.keys(full)).toHaveLength(6)
      expect(incomplete(full)).toEqual([])
      expect(full['src/service.ts']).toMatchObject({ functions: [3, 3], branches: [5, 5] })
      expect(full['src/Greeting.tsx'].branches).toEqual([9, 9])

      const partial = await project.measure(['-t', 'quiet'])
      expect(incomplete(partial)).toEqual([
        'src/Counter.vue',
        'src/Greeting.tsx',
        'src/Toggle.svelte',
        'src/service.ts',
      ])
      expect(missed(partial['src/Counter.vue'].branches)).toBe(2)
      expect(partial['src/Toggle.svelte']).toMatchObject({ branches: [10, 13], lines: { 21: 0 } })
    },
  )

  test('a component whose script and template are separate modules keeps both', async ({ create }) => {
    const files = {
      'src/Split.vue':
        '<script lang="tsx">\nexport default { props: ["on"], methods: { unused() {\n  return 1\n} } }\n</script>\n' +
        '<template>\n  <b v-if="on">on</b>\n  <i v-else>off</i>\n</template>\n',
      'a.test.ts': spec(
        'default as Split',
        `await (await import('vue/server-renderer')).renderToString((await import('vue')).createSSRApp(Split))`,
        './src/Split.vue',
      ),
    }
    const options = {
      host,
      files,
      imports: [`import vue from '@vitejs/plugin-vue'`],
      plugins: ['vue()'],
      coverage: asUpstream,
    }
    const [ours, upstream] = await Promise.all(['plugin', 'upstream'].map(way => create({ ...options, way }).measure()))
    expect(ours).toEqual(upstream)
    // Vitest 3 has no place for the server-rendered template, with either provider.
    expect(ours['src/Split.vue'].lines).toMatchObject(host === 'v3' ? { 3: 0 } : { 3: 0, 7: 1 })
  })

  test('pre-built files, bundles, virtual modules, import attributes and CSS', async ({ create }) => {
    const virtual = `{ name: 'virtual',
      resolveId: id => id === 'virtual:numbers' ? '\\0' + id : null,
      load: id => id === '\\0virtual:numbers' ? 'export const virtual = n => n || 0' : null }`
    const [ours, upstream] = await Promise.all(
      ['plugin', 'upstream'].map(async way => {
        const project = create({
          host,
          way,
          fixture: 'prebuilt',
          plugins: [virtual],
          coverage: { include: ['src/**/*.{js,ts}'], reportOnFailure: true },
        })
        await project.node(['build.js'])
        const place = ({ output }) => output.match(/❯ .*src\/imports\.ts:\d+:\d+/)[0]
        const counted = place(await project.run())
        return {
          counted,
          coverage: project.coverage(),
          plain: way === 'plugin' && place(await project.vitest(['run'])),
        }
      }),
    )
    expect(ours.coverage).toEqual(upstream.coverage)
    expect(ours.coverage).toMatchObject({
      'original/inline.ts': signCalled(0, 1),
      'original/external.ts': signCalled(1, 0),
      'original/part.ts': signCalled(0, 2),
    })
    expect(ours.counted).toBe(ours.plain)
    expect(ours.counted).toContain('imports.ts:10:9')
  })

  test('in-source tests are not counted, and their inline snapshots land in place', async ({ create }) => {
    const source = value =>
      'export const one = (a?: number) => a ?? 1\nif (import.meta.vitest) {\n' +
      `  const { expect, test } = import.meta.vitest\n  test('one', () => {\n` +
      `    expect(one()).toMatchInlineSnapshot(${value})\n  })\n}\n`
    const helper = value =>
      `import { expect } from 'vitest'\n` +
      `export const check = (n = 0) => n || expect(n).toMatchInlineSnapshot(${value})\n`
    const files = {
      'src/a.ts': source(''),
      'src/check.ts': helper('`0`'),
      'a.test.ts': spec('check', 'check()', './src/check'),
    }
    const project = create({ host, files, test: { includeSource: ['src/a.ts'] } })
    expect((await project.measure(['--update']))['src/a.ts']).toEqual({
      statements: [2, 2],
      functions: [1, 1],
      branches: [2, 2],
      lines: { 1: 1 },
    })
    expect(project.read('src/a.ts')).toBe(source('`1`'))
  })
})
