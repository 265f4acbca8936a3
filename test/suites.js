// Which test files each script of package.json runs. The script names its suite with `--mode`.

/** The unit tests, and one short case of each feature. */
const QUICK = [
  '**/basics',
  'record/combine/*',
  'compile/module/cache',
  'platform/git/{base,git}',
  'compile/instrument/{coverage-fixtures,properties,short-circuits}',
  '{judge/checks,record/formats,record/model}/*',
  'mutate/mutants',
  'compile/outline/*',
  'judge/patch/formatting',
  'project/*',
  'compile/remap/mapper',
  'platform/runtime/*',
  'syntax/parsing/imports',
  'lines/what-ran/{annotation,what-ran}',
]

/** Vitest 3.2 has another compiler, esbuild, its own way to select files, and another pool of workers. */
const ON_VITEST_3 = [
  '**/basics',
  '{compile/instrument,judge/patch,compile/remap,compile/source-only,measure/untested,lines/what-ran}/cases',
  '{judge/patch,compile/source-only}/defaults',
  'compile/source-only/components',
  '{measure/records,judge/checks}/*',
  'syntax/hints/*',
  'measure/incremental/variables',
  'measure/browser-realms/*',
  'measure/incremental/changes-in-run',
  'mutate/verdicts',
  'platform/vitest/partial-run',
  'provider/{provider,browser}',
  'output/reports/reporters',
]

/** Vitest 4 compiles as 5 does, and differs in its private fields and patterns. It also runs on Node 20. */
const ON_VITEST_4 = [
  '**/basics',
  '{measure/records,judge/checks}/*',
  'platform/vitest/*',
  'measure/incremental/variables',
  'measure/per-test/who',
  'measure/trace/*',
  'provider/{projects,provider,switching,watch}',
  'measure/shards/*',
  'measure/subprocesses/*',
]

/** The end-to-end tests whose result depends on the engine. The unit tests run on both engines anyway. */
const ON_OXC = ['{syntax/hints,compile/instrument}/cases', 'compile/module/large-file', 'syntax/hints/components']

/** Tests that Vitest 5 does not have, in files that the two lists above leave out. */
const ONLY_ON_OLDER = {
  'judge/patch/patch': 'all: false',
  'mutate/choosing-tests': 'can reach the code|flags choose',
  'measure/incremental/inputs': 'type tests run alone',
  'measure/workspace/packages': 'a package may be on',
  'provider/pools': 'Cloudflare',
  'lines/what-ran/probes': 'esbuild',
}

const files = names => names.map(name => `test/${name}.test.js`)
const onVersion = (version, names) => ({
  include: files(names),
  env: { TEST_HOSTS: version },
  // The other tests in these files do not depend on the version.
  testNamePattern: new RegExp(`\\b${version}\\b`),
})

export const SUITES = {
  'quick': { include: files(QUICK) },
  'slow': { exclude: files(QUICK) },
  'v3': onVersion('v3', ON_VITEST_3),
  'v4': onVersion('v4', ON_VITEST_4),
  'older-only': {
    include: files(Object.keys(ONLY_ON_OLDER)),
    env: { TEST_HOSTS: 'v3,v4' },
    testNamePattern: Object.values(ONLY_ON_OLDER).join('|'),
  },
  'oxc': { include: files(ON_OXC), env: { TEST_ENGINE: 'oxc' } },
}
