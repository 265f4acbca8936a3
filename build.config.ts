import { basename, dirname, resolve } from 'node:path'
import { defineBuildConfig, type BuildConfig } from 'unbuild'
import { buildExplorer } from './build/explorer'
import { shipReportLibrary } from './build/report-library'

/** The earlier builds would report this file of the last as missing. */
const BUILT_NEXT = 'dist/cli.js'

const COMMONJS = { format: 'cjs', entryFileNames: '[name].cjs', exports: 'named' } as const
/** Node loads these by itself, in subprocesses and in workers. Each becomes one file in `dist/node`. */
const LOADED_BY_NODE = {
  'subprocesses/child/preload': COMMONJS,
  'subprocesses/child/compile-supervisor': COMMONJS,
  'subprocesses/child/loader-hooks': {},
  'incremental/observer': COMMONJS,
  'incremental/early-observer': COMMONJS,
} as const

const entryInNodeFolder = (path: string) => ({ input: `src/${path}`, name: `node/${basename(path)}` })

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
  // These may depend on no other package.
  ...Object.entries(LOADED_BY_NODE).map(([path, output]) => ({
    entries: [entryInNodeFolder(path)],
    declaration: false,
    clean: false,
    sourcemap,
    hooks: { ...beforeLastBuild, 'rollup:options': dropUnusedImports },
    rollup: {
      // A child may be a Node that is too old to be counted. It has to get as far as saying so.
      output: { ...output, sourcemapPathTransform, paths: (id: string) => id.replace(/^node:/, '') },
      esbuild: { minify: !sourcemap, target: 'node12' },
    },
  })),
  // Loaded by the main process, and by the thread that compiles for a child.
  {
    entries: [
      { input: 'src/provider/provider', name: 'provider' },
      'src/cli',
      entryInNodeFolder('subprocesses/child/compile-thread'),
    ],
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
