// The gate's verdicts in both directions, against probes that share no code with it.
import { describe, expect } from 'vitest'
import { hosts, test } from '../../support/harness.js'
import { compareWithProbes, forOracle, runProbes } from '../../support/oracle/oracle.js'
import { randomTypeScript } from '../../support/oracle/random-typescript.js'

const PROGRAMS = Number(process.env.SEEDS ?? 40)
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1)

const TEST = `import { test } from 'vitest'
test('every program', { timeout: 600_000 }, async () => {
  for (const load of Object.values(import.meta.glob('./src/*'))) (await load()).exercise()
})`
const RUNTIME = `const jsx = (tag, props) => props.onLoad?.()\nexport { jsx, jsx as jsxs, jsx as jsxDEV }`
const CONSTANTS = { __ON__: 'true', __OFF__: 'false' }

const TSCONFIG = JSON.stringify({ compilerOptions: { target: 'es2022', jsx: 'react-jsx' } })

/** A plugin that passes files through Babel, as many do, and forgets the source map. */
const reprinting = enforce => ({
  mayUnderstate: true,
  imports: [`import { transformSync } from '@babel/core'`],
  plugins: [
    `{ name: 'reprint', enforce: ${JSON.stringify(enforce)}, transform: (code, id) => id.includes('/src/p')
      ? transformSync(code, { parserOpts: {
        createParenthesizedExpressions: true,
        plugins: ['typescript', ...(id.endsWith('x') ? ['jsx'] : [])],
      } }).code
      : undefined }`,
  ],
})

/** Vitest 3 compiles with esbuild, and the later ones with oxc. Vitest's `define` makes globals of the constants. */
function setUpsOn(host) {
  const compiler = host === 'v3' ? 'esbuild' : 'oxc'
  const replacing = { ...CONSTANTS, 'process.env.NODE_ENV': '"test"' }
  const swc = {
    imports: [`import swc from 'unplugin-swc'`],
    plugins: [`swc.vite({ jsc: { transform: { react: { runtime: 'automatic' } } } })`],
  }
  const plain = { [compiler]: { vite: { define: CONSTANTS } } }
  // Vitest 4 has the same compilers as 5.
  if (host === 'v4') return plain
  return {
    ...plain,
    [`${compiler}, folding constants`]: { vite: { [compiler]: { define: replacing } } },
    'swc': { ...swc, vite: { define: CONSTANTS } },
    'reprinted before the compiler, without a map': { ...reprinting('pre'), vite: { define: CONSTANTS } },
    'reprinted after the compiler, without a map': { ...reprinting(undefined), vite: { define: CONSTANTS } },
    'counters before the compiler': { vite: { define: CONSTANTS }, istanbul: { sourceOnly: true } },
  }
}

const sources = {}
for (let seed = FIRST_SEED; seed < FIRST_SEED + PROGRAMS; seed++) {
  const hasJsx = seed % 2 === 0
  sources[`src/p${seed}.${hasJsx ? 'tsx' : 'ts'}`] = randomTypeScript(seed, { hasJsx })
}

const optionsFor = (host, { vite, ...rest }) => ({
  host,
  ...rest,
  files: { 'all.test.js': TEST, 'jsx.js': RUNTIME, 'tsconfig.json': TSCONFIG },
  vite: { ...vite, resolve: { alias: { 'react/jsx-dev-runtime': '/jsx.js', 'react/jsx-runtime': '/jsx.js' } } },
})

describe.concurrent.each(hosts)('%s', host => {
  const setUps = setUpsOn(host)
  // What a program reaches does not depend on its compiler, so one run of the probes serves every set-up.
  let probing
  const probedWith = create =>
    (probing ??= runProbes(
      create(optionsFor(host, { vite: { define: CONSTANTS }, test: { setupFiles: forOracle.setupFiles } })),
      sources,
    ))

  test.for(Object.keys(setUps))('the gate names just the code that no probe reached: %s', async (name, { create }) => {
    const { istanbul, mayUnderstate, ...options } = setUps[name]
    const coverage = { istanbul: { ...istanbul, patch: forOracle.patch } }
    const project = create(optionsFor(host, { ...options, coverage }))

    const probed = await probedWith(create)
    const { probes, unreached, falsePasses, falseAlarms } = await compareWithProbes(project, sources, probed)
    expect({ falsePasses, falseAlarms: mayUnderstate ? [] : falseAlarms }, project.root).toEqual({
      falsePasses: [],
      falseAlarms: [],
    })
    expect(Math.min(unreached, probes - unreached)).toBeGreaterThan(PROGRAMS * 10)
    // Without a source map, code that a comparison of the texts cannot place counts as not run.
    if (mayUnderstate) return expect(falseAlarms.length).toBeLessThan(probes / 100)

    const { exit, output } = await project.run()
    expect(exit, output).toBe(0)
    expect(project.json('coverage/patch.json').lines.total).toBeGreaterThan(PROGRAMS * 5)
  })
})
