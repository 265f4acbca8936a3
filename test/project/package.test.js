import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { hosts, test } from '../support/harness.js'
import { repository } from '../support/hosts.js'

test.for(hosts)("coverage.istanbul is typed in users' configs on %s", async (host, { create }) => {
  const config =
    options => `import { defineConfig } from 'vitest/config'\nimport { istanbul } from 'vitest-istanbul/plugin'
    export default defineConfig({ plugins: [istanbul()],
      test: { coverage: { provider: 'istanbul', include: ['src'], istanbul: ${options} } } })`
  const project = create({
    host,
    files: {
      'right.ts': config(`{ engine: 'oxc', patch: { base: 'main' } }`),
      'wrong.ts': config(`{ engine: 'swc' }`),
    },
  })
  const tsc = join(repository, 'node_modules/typescript/bin/tsc')
  const { output } = await project.node([
    tsc,
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--types',
    'node',
    'right.ts',
    'wrong.ts',
  ])
  expect(output.match(/^\S+(?=\(\d+,\d+\): error)/gm), output).toEqual(['wrong.ts'])
  expect(output).toContain('"swc"')
})

test("the package ships the notices of other people's code in it", () => {
  const shipped = file => readFileSync(join(repository, 'dist', file), 'utf8')
  for (const file of ['explorer/NOTICES.txt', 'explorer/app.js']) {
    expect(shipped(file)).toMatch(/^Grammars: css, .*typescript\n(.*\n)+?Copyright .*Microsoft/m)
    expect(
      shipped(file)
        .match(/^Grammars: .*/gm)
        .join(),
    ).toMatch(/vue-directives.*postcss.*svelte/)
  }
  expect(shipped('vendor/istanbul-lib-report/NOTICES.txt')).toMatch(/prettify\.js[^]*Google Inc[^]*Apache License/)
})
