import { basename, dirname, resolve } from 'node:path'
import { defineBuildConfig, type BuildConfig } from 'unbuild'
import { buildExplorer } from './build/explorer'
import { shipReportLibrary } from './build/report-library'

/** The earlier builds would report the entry points of the later ones as missing. */
const BUILT_LATER = /dist\/(cli|app|playwright|register)\./

const COMMONJS = { format: 'cjs', entryFileNames: '[name].cjs', exports: 'named' } as const
/** Each of these becomes one file in `dist/node`, which a subprocess, a worker or an app's page loads by itself. */
const STANDALONE = {
  'measure/subprocesses/child/preload': COMMONJS,
  'measure/subprocesses/child/compile-supervisor': COMMONJS,
  'measure/subprocesses/child/loader-hooks': {},
  'mutate/runner/mutate-setup': {},
  'measure/app/page/app-runtime': COMMONJS,
  'measure/app/server/vite-server': COMMONJS,
  'measure/trace/observer': COMMONJS,
  'measure/trace/early-observer': COMMONJS,
} as const

const entryInNodeFolder = (path: string) => ({ input: `src/${path}`, name: `node/${basename(path)}` })

const beforeLastBuild: BuildConfig['hooks'] = {
  'build:done': ({ warnings }) => warnings.forEach(warning => BUILT_LATER.test(warning) && warnings.delete(warning)),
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
  // Loaded by the configs of Vite and by Playwright's tests. They share no chunk with the workers' entry.
  {
    entries: ['src/app', 'src/playwright'],
    declaration: 'node16',
    clean: false,
    sourcemap,
    hooks: { ...beforeLastBuild, 'rollup:options': dropUnusedImports },
    rollup: { emitCJS: true, cjsBridge: false, output: { exports: 'named', sourcemapPathTransform } },
  },
  // These may depend on no other package, except that a set-up file imports Vitest.
  ...Object.entries(STANDALONE).map(([path, output]) => ({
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
  // Loaded by the main process, the commands, and the thread that compiles for a child.
  {
    entries: [
      { input: 'src/provider/provider', name: 'provider' },
      'src/cli',
      'src/register',
      { input: 'src/measure/app/server/server-hooks', name: 'server-hooks' },
      { input: 'src/measure/app/vite/app-plugins', name: 'app-plugins' },
      entryInNodeFolder('measure/subprocesses/child/compile-thread'),
      entryInNodeFolder('mutate/runner/mutate-runner'),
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
