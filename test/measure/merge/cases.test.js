import { testing, text, tsconfig } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const next = value => text('export function next(n: number) {', `  return ${value}`, '}')

runCases({
  'merged-data-older-than-the-source': {
    base: {
      'src/package.json': '{}',
      'tsconfig.json': JSON.stringify({
        ...JSON.parse(tsconfig({ module: 'commonjs', sourceMap: true })),
        'ts-node': { transpileOnly: true },
      }),
      'src/a.ts': next('n + 1'),
      'e2e.cjs': `require('./src/a.ts').next(1)\n`,
      'a.test.ts': testing(`import './src/a'`),
    },
    prepare:
      `nyc --cache=false --silent --include 'src/**' --temp-dir e2e-data node --no-experimental-strip-types -r ` +
      'ts-node/register e2e.cjs',
    files: { 'src/a.ts': next('missing(n).x') },
    coverage: { istanbul: { mergeWith: ['e2e-data'] } },
    expect: { exit: 1, output: /is stale: src\/a\.ts has changed/ },
  },
})
