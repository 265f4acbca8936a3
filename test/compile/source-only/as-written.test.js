// The oracle is stock Istanbul on the source as it was written, before any compiler.
import { createInstrumenter } from 'istanbul-lib-instrument'
import { describe, expect } from 'vitest'
import { lowering, reactCompiler, testing, tsconfig } from '../../support/case-parts.js'
import { hosts, inBrowser, skipWithoutBrowser, test } from '../../support/harness.js'
import { hitsByPlace } from '../../support/instrumented.js'

const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true }
function withSwc(transform, target) {
  const jsc = { target, parser: { syntax: 'typescript', decorators: true }, transform }
  return {
    imports: [`import swc from 'unplugin-swc'`],
    plugins: [`swc.vite(${JSON.stringify({ tsconfigFile: false, jsc })})`],
  }
}

const inDom = { test: { environment: 'happy-dom' } }

const SETUPS = {
  'legacy decorators': () => ({ source: 'model.ts', compilerOptions: legacy }),
  'legacy decorators, for ES2015': host => ({
    source: 'model.ts',
    compilerOptions: legacy,
    vite: lowering(host, 'es2015'),
  }),
  'legacy decorators in SWC, for ES5': () => ({
    source: 'model.ts',
    ...withSwc({ legacyDecorator: true, decoratorMetadata: true }, 'es5'),
  }),
  'standard decorators in SWC': () => ({ source: 'model.ts', ...withSwc({ decoratorVersion: '2022-03' }, 'es2022') }),
  'React Compiler': host => ({
    source: 'react.tsx',
    compilerOptions: { jsx: 'react-jsx' },
    ...reactCompiler(host),
    ...inDom,
  }),
  'Solid': () => ({
    source: 'solid.tsx',
    compilerOptions: { jsx: 'preserve' },
    imports: [`import solid from 'vite-plugin-solid'`],
    plugins: ['solid({ hot: false })'],
    ...inDom,
  }),
}

/** Runs three copies of a source: one with counters, one with stock Istanbul's, and one with none. */
const spec = source =>
  testing(
    `import { writeFileSync } from 'node:fs'
  import * as counted from './src/${source}'
  import * as stock from './stock/${source}'
  import * as plain from './plain/${source}'`,
    `globalThis.IS_REACT_ACT_ENVIRONMENT = true
  const updates = process.env.UPDATES !== undefined
  const results = []
  for (const copy of [counted, plain, stock]) results.push(structuredClone(await copy.exercise(updates)))
  writeFileSync('results.json', JSON.stringify({ results, stock: globalThis.__coverage__.stock }))`,
  )

describe.each(hosts)('%s', host => {
  test.for(Object.keys(SETUPS))(
    'items and hits are those of the source, and it behaves the same: %s',
    async (name, { create }) => {
      const { source, compilerOptions, ...options } = SETUPS[name](host)
      const coverage = { include: [`src/${source}`], istanbul: { sourceOnly: true } }
      const project = create({ host, way: 'alias', fixture: 'as-written', coverage, ...options })
      const text = project.read(`src/${source}`)
      const parserPlugins = ['typescript', 'decorators-legacy', ...(source.endsWith('x') ? ['jsx'] : [])]
      const stock = createInstrumenter({ esModules: true, parserPlugins }).instrumentSync(
        text.replace(/^declare .*/m, ''),
        'stock',
      )
      project.write({
        [`stock/${source}`]: stock,
        [`plain/${source}`]: text,
        'tsconfig.json': tsconfig(compilerOptions),
        'a.test.js': spec(source),
      })
      for (const folder of ['stock', 'plain'])
        project.write({
          [`${folder}/${source}`]: project.read(`${folder}/${source}`).replace('../decorators', './decorators'),
          [`${folder}/decorators.ts`]: project.read('decorators.ts'),
        })

      await project.measure()
      const first = project.json('results.json')
      expect(hitsByPlace(project.json('coverage/coverage-final.json')[project.path(`src/${source}`)])).toEqual(
        hitsByPlace(first.stock),
      )
      expect(first.results[0]).toEqual(first.results[1])

      if (!source.endsWith('x')) return
      await project.measure([], { env: { UPDATES: '1' } })
      const [counted, plain] = project.json('results.json').results
      expect(counted).toEqual(plain)
      if (name === 'React Compiler') expect(plain[2].slice(0, 2)).toEqual([true, true])
    },
  )

  const enumAndChain = { 'src/a.ts': 'export enum E { A }\nexport const name = (user?: any) =>\n  user?.name ?? 1\n' }
  const asWritten = { 'src/a.ts': { statements: [2, 2], functions: [1, 1], branches: [2, 2], lines: { 2: 1, 3: 1 } } }
  const calling = { 'a.test.ts': testing(`import { name } from './src/a'`, 'name()') }

  test('in a browser', async ({ create, skip }) => {
    skipWithoutBrowser(skip)
    const project = create({
      host,
      files: { ...enumAndChain, ...calling },
      ...inBrowser(host),
      coverage: { istanbul: { sourceOnly: true } },
    })
    expect(await project.measure()).toEqual(asWritten)
  })

  test('with a plugin that compiles the file on disk, items are matched afterwards', async ({ create }) => {
    const fromDisk =
      `{ name: 'from-disk', enforce: 'pre', transform: (_, id) => id.endsWith('src/a.ts') ? { code: ` +
      `readFileSync(id, 'utf8'), map: null } : null }`
    const options = {
      imports: [`import { readFileSync } from 'node:fs'`],
      plugins: [fromDisk],
      coverage: { istanbul: { sourceOnly: true } },
    }
    const project = create({ host, files: { ...enumAndChain, ...calling }, ...options })
    expect((await project.measure())['src/a.ts']).toMatchObject({ functions: [1, 1], branches: [2, 2] })
  })
})
