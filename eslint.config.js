import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** A folder of src imports only from the lines below its own. docs/design.md says what each is for. */
const LAYERS = [
  ['provider', 'cli'],
  ['mutate'],
  ['output'],
  ['judge'],
  ['measure'],
  ['compile'],
  ['lines'],
  ['record'],
  ['syntax'],
  ['platform'],
]
const ENTRY_POINTS = ['index', 'plugin', 'app', 'playwright', 'register', 'cli'].map(name => `src/${name}.ts`)

/** Covers imports and re-exports, of types too, and `import()` of a literal. */
function forbidImports(files, pattern, message) {
  const importing = ':matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression)'
  const path = `/${pattern.replaceAll('/', '\\u002F')}/`
  const selectors = [`${importing}[source.value=${path}]`, `TSImportType Literal[value=${path}]`]
  return { files, rules: { 'no-restricted-syntax': ['error', ...selectors.map(selector => ({ selector, message }))] } }
}

const layerRules = LAYERS.flatMap((folders, index) => {
  const below = LAYERS.slice(index + 1).flat()
  const allowed = [...below.map(folder => `${folder}/`), '\\.\\./package\\.json$'].join('|')
  const message = `This folder may import only from those below it: ${below.join(', ') || 'none'}.`
  // An import leaves its folder when it climbs as many steps as its file is deep.
  const leaving = depth => `^(\\.\\./){${depth}}(?!${allowed})`
  return folders.flatMap(folder =>
    [1, 2, 3].map(depth =>
      forbidImports([`src/${folder}/${'*/'.repeat(depth - 1)}*.{ts,tsx}`], leaving(depth), message),
    ),
  )
})

export default typescript.config(
  { ignores: ['dist', 'fixtures', 'test/hosts', '**/coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // Prettier does not wrap strings or comments.
      'max-len': ['error', { code: 120 }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: [...ENTRY_POINTS, ...LAYERS.flat().map(folder => `src/${folder}/**`)],
    rules: {
      'no-restricted-syntax': ['error', { selector: 'Program', message: 'Put this file in a folder of LAYERS.' }],
    },
  },
  layerRules,
  forbidImports(
    ['src/platform/runtime/*.ts', 'src/measure/*/in-worker.ts'],
    '^(?!\\./(built-ins|counters-key|store|worker-state)$|\\.\\./\\.\\./platform/runtime/)',
    "This runs beside users' tests, and imports nothing but src/platform/runtime.",
  ),
)
