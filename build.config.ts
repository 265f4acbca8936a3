import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { defineBuildConfig, type BuildConfig } from 'unbuild'
import { buildExplorer } from './build-explorer'

/** The earlier builds would report this file of the last as missing. */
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

const COMMONJS = { format: 'cjs', entryFileNames: '[name].cjs', exports: 'named' } as const
const NATIVE_OUTPUT = {
  'preload': COMMONJS,
  'observer': COMMONJS,
  'early-observer': COMMONJS,
  'loader-hooks': {},
} as const

const beforeLastBuild: BuildConfig['hooks'] = {
  'build:done': ({ warnings }) => warnings.forEach(warning => warning.includes(BUILT_NEXT) && warnings.delete(warning)),
}

function dropUnusedImports(_: unknown, options: { treeshake?: unknown }): void {
  options.treeshake = { moduleSideEffects: 'no-external' }
}

/** For `npm run coverage`. The paths are absolute, since the tests run copies of the build. */
const sourcemap = Boolean(process.env.SOURCE_MAPS)
const sourcemapPathTransform = (source: string, map: string): string => resolve(dirname(map), source)

export default defineBuildConfig([
  // Loaded by every worker and by CommonJS configs: small, and in both module formats.
  {
    entries: ['src/index', 'src/plugin'],
    declaration: 'node16',
    clean: true,
    sourcemap,
    hooks: beforeLastBuild,
    rollup: {
      emitCJS: true,
      cjsBridge: false,
      output: { exports: 'named', sourcemapPathTransform },
      esbuild: { minify: !sourcemap, target: 'es2022' },
    },
  },
  // Loaded by Node itself in child processes and workers: one file each, with no dependency.
  ...Object.entries(NATIVE_OUTPUT).map(([name, output]) => ({
    entries: [`src/native/${name}`],
    declaration: false,
    clean: false,
    sourcemap,
    hooks: { ...beforeLastBuild, 'rollup:options': dropUnusedImports },
    rollup: {
      output: { ...output, sourcemapPathTransform },
      esbuild: { minify: !sourcemap, target: 'node18' },
    },
  })),
  // Loaded by the main process, and by the thread that compiles for a child.
  {
    entries: [{ input: 'src/provider/provider', name: 'provider' }, 'src/cli', 'src/native/compile-thread'],
    declaration: 'compatible',
    sourcemap,
    clean: false,
    hooks: { 'build:before': buildExplorer, 'build:done': shipReportLibrary },
    rollup: {
      // All in one folder, since any module may look for the package's files beside itself.
      output: { entryFileNames: '[name].js', chunkFileNames: 'part-[name].[hash].js', sourcemapPathTransform },
      esbuild: { target: 'node20' },
    },
  },
])
