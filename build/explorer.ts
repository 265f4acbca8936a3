// Bundles the explorer's page, so that users install none of its libraries.
import { readFileSync, writeFileSync } from 'node:fs'
import { deflateRawSync } from 'node:zlib'
import type { LanguageRegistration } from '@shikijs/core'
import { build, type Plugin } from 'esbuild'
import { GRAMMARS, type Grammar } from '../src/output/explorer/format'
import { licencesOfGrammars, licencesOfPackages } from './licences'

const OUT = 'dist/explorer'

/** Languages that a component may hold, and that its own grammar does not bring along. */
const EMBEDDED: Partial<Record<Grammar, string[]>> = { vue: ['jsx', 'tsx', 'scss'], svelte: ['scss'] }

/** The model's modules also have functions that read files, which the page does not use. */
const withoutNode: Plugin = {
  name: 'without-node',
  setup: bundler => bundler.onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
}

export async function buildExplorer(): Promise<void> {
  const { metafile } = await build({
    entryPoints: { app: 'src/output/explorer/page/main.tsx' },
    outdir: OUT,
    bundle: true,
    minify: true,
    metafile: true,
    target: ['chrome123', 'firefox120', 'safari17.5'],
    legalComments: 'none',
    logOverride: { 'empty-import-meta': 'silent' },
    plugins: [withoutNode],
  })
  const { imports, inputs } = metafile.outputs[`${OUT}/app.js`]!
  if (imports.length) throw new Error(`The explorer cannot use ${imports.map(({ path }) => path).join(', ')}.`)

  const packages = Object.keys(inputs).flatMap(path => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  const grammars = (await Promise.all(GRAMMARS.map(writeGrammar))).flat()
  // A browser makes line feeds of other line ends, and would then find another hash.
  const notices = [...licencesOfPackages([...packages, 'node_modules/@shikijs/langs']), ...licencesOfGrammars(grammars)]
    .join('\n\n')
    .replaceAll('\r', '')
  writeFileSync(`${OUT}/NOTICES.txt`, `${notices}\n`)
  const script = `${readFileSync(`${OUT}/app.js`, 'utf8')}/*\n${notices}\n*/\n`
  if (/<\/?script/i.test(script)) throw new Error('The explorer holds text that could end its script element.')
  writeFileSync(`${OUT}/app.js`, script)
}

/** Returns the names of the grammars that the file holds. */
async function writeGrammar(name: Grammar): Promise<string[]> {
  const names = [...(EMBEDDED[name] ?? []), name]
  const modules = await Promise.all(names.map(language => import(`@shikijs/langs/${language}`)))
  const all = modules.flatMap(module => module.default as LanguageRegistration[])
  const grammars = new Map(all.map(grammar => [grammar.name, grammar]))
  // Vue's directives and interpolations are injected into a scope that its grammar no longer has.
  for (const { injectTo } of grammars.values()) if (injectTo?.includes('source.vue')) injectTo.push('text.html.vue')
  writeFileSync(`${OUT}/${name}.grammar`, deflateRawSync(JSON.stringify([...grammars.values()])).toString('base64'))
  return [...grammars.keys()]
}
