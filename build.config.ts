import { defineBuildConfig } from 'unbuild'

/** The first build would report this file of the second as missing. */
const BUILT_NEXT = 'dist/cli.js'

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
    rollup: { output: { entryFileNames: '[name].js' }, esbuild: { target: 'node20' } },
  },
])
