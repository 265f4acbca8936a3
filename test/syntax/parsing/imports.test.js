import { expect, test } from 'vitest'
import { loadEngine } from '../../../src/compile/instrument/engine.ts'
import { importsIn } from '../../../src/syntax/parsing/imports.ts'

test.for(['babel', 'oxc'])('%s finds every import whose path is written out, and nothing else', engine => {
  const code = [
    `import a from /* note */ './a'`,
    `import * as b from './b\\u0062'`,
    `export * from './c'`,
    `export * as d from './d'`,
    `import type { T } from './type'`,
    `import e = require('./e')`,
    'await import(// note\n`./f`)',
    `require.resolve('./g'), import.meta.resolve('./h')`,
    `vi.mock('./i'), vi?.importActual<() => void>('./j')`,
    `const text = "import x from './text'" // require('./comment')`,
    'import(`./${text}`), path.resolve("./folder")',
  ].join('\n')
  const namespaces = (...names) => names.map(name => ({ specifier: `./${name}`, kind: 'namespace' }))
  expect(importsIn(loadEngine(engine, false).parse(code, 'ts').root)).toEqual([
    { specifier: './a' },
    ...namespaces('bb'),
    { specifier: './c', kind: 'star' },
    ...namespaces(...'defghij'),
  ])
})
