import { testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'c8-counts-lines-not-statements': {
    base: {
      'src/a.js': text(
        'export function never() { return 0 }',
        'export function word(n) {',
        '  switch (n) {',
        `    case 0: return 'none'`,
        `    default: return 'many'`,
        '  }',
        '}',
      ),
      'e2e.js': `import { word } from './src/a.js'\nword(1)\n`,
      'a.test.js': testing(`import './src/a.js'`),
    },
    prepare: `c8 --include 'src/**' --temp-directory e2e-tmp -o e2e-data -r json node e2e.js`,
    coverage: { istanbul: { mergeWith: ['e2e-data'] } },
    expect: { files: { 'src/a.js': { statements: [2, 4], functions: [1, 2], branches: [1, 2] } } },
  },
})
