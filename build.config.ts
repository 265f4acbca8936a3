import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { defineBuildConfig } from 'unbuild'

/** The first build would report this file of the second as missing. */
const BUILT_NEXT = 'dist/cli.js'

/**
 * Vitest 5's report library declares Node 22. As a dependency it would fail strict installs on Node 20, or as an
 * optional one be left out, so it ships in the package, with its licence.
 */
function shipReportLibrary(): void {
  for (const name of ['istanbul-lib-report', 'istanbul-lib-coverage']) {
    const installed = `node_modules/@vitest/${name}`
    cpSync(`${installed}/dist`, `dist/vendor/${name}`, { recursive: true, filter: path => !path.endsWith('.d.mts') })
    cpSync(`${installed}/LICENSE`, `dist/vendor/${name}/LICENSE`)
  }
  const importer = 'dist/vendor/istanbul-lib-report/summarizer-factory.mjs'
  writeFileSync(
    importer,
    readFileSync(importer, 'utf8').replace('@vitest/istanbul-lib-coverage', '../istanbul-lib-coverage/index.mjs'),
  )
}

export default defineBuildConfig([
  // Loaded by every worker and by CommonJS configs: small, and in both module formats.
  {
    entries: ['src/index', 'src/plugin'],
    declaration: 'node16',
    clean: true,
    hooks: {
      'build:done': ({ warnings }) =>
        warnings.forEach(warning => warning.includes(BUILT_NEXT) && warnings.delete(warning)),
    },
    rollup: {
      emitCJS: true,
      cjsBridge: false,
      output: { exports: 'named' },
      esbuild: { minify: true, target: 'es2022' },
    },
  },
  // Loaded by the main process only.
  {
    entries: [{ input: 'src/provider/provider', name: 'provider' }, 'src/cli'],
    declaration: 'compatible',
    clean: false,
    hooks: { 'build:done': shipReportLibrary },
    rollup: { output: { entryFileNames: '[name].js' }, esbuild: { target: 'node20' } },
  },
])
