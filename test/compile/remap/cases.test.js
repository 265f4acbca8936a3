import { tested, testing } from '../../support/case-parts.js'
import { signCalled, signLines, signProject } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

const savedAs = text => ({
  files: { ...signProject, 'src/a.ts': text },
  expect: { files: { 'src/a.ts': signCalled(0, 1) } },
})

const built = (sources, more) => ({
  ...tested,
  'src/built.js': `export const built = 1\nexport const more = 2\n//# sourceMappingURL=built.js.map\n`,
  'src/built.js.map': JSON.stringify({
    version: 3,
    sources,
    sourcesContent: sources.map(() => 'export const built = 1\n'),
    names: [],
    mappings: 'AAAA',
    ...more,
  }),
  'b.test.js': testing(`import { built } from './src/built.js'`, 'expect(built).toBe(1)'),
})

runCases({
  'saved-with-bom-and-crlf': savedAs(`\uFEFF${signLines.join('\r\n')}`),
  'saved-with-bare-cr': savedAs(signLines.join('\r')),
  'source-map-names-another-machine': {
    files: built(['file://builder/app/built.ts']),
    // Vitest 3 reports sources that are not on disk.
    expectOn: { v3: { files: { 'src/a.js': { statements: [1, 1] } } } },
    expect: {
      output: /src\/built\.js names a source map/,
      files: { 'src/a.js': { statements: [1, 1] }, 'src/built.js': { statements: [2, 2] } },
    },
  },
  'source-map-has-a-null-source': {
    files: { ...built([null, '../real.ts'], { mappings: 'AAAA;ACAA' }), 'real.ts': 'export const built = 1\n' },
    expect: { rows: ['real.ts', 'src/a.js'] },
  },
})
