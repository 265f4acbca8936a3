import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { code, Project } from '../test/support/project.js'

export const benchModule = name => fileURLToPath(new URL(`node_modules/${name}`, import.meta.url))

export const range = length => Array.from({ length }, (_, index) => index)

/** Tests that need packages which zod does not declare. */
const ZOD_SKIPPED = ['file', 'redos', 'to-json-schema'].map(name => `src/v4/classic/tests/${name}.test.ts`)
const ZOD_ENTRIES = { 'zod': 'index', 'zod/mini': 'mini/index', 'zod/v4': 'v4/index', 'zod/v4/core': 'v4/core/index' }

function zod({ coverage, test, ...options }) {
  const alias = Object.entries(ZOD_ENTRIES).map(([name, file]) => ({
    find: code(`/^${name.replaceAll('/', '\\/')}$/`),
    replacement: code(`import.meta.dirname + '/src/${file}.ts'`),
  }))
  const project = new Project({
    ...options,
    vite: { resolve: { alias } },
    test: { include: ['src/v4/classic/tests/*.test.ts'], exclude: ZOD_SKIPPED, testTimeout: 60_000, ...test },
    coverage: { include: ['src/v4/**/*.ts'], exclude: ['**/tests/**'], ...coverage },
  })
  cpSync(benchModule('zod/src'), project.path('src'), { recursive: true })
  return project
}

/** One of zod's tests encodes random bytes, so that no two runs have the same counts. */
export function withRepeatableTests(zodProject) {
  const file = 'src/v4/classic/tests/string.test.ts'
  zodProject.write({ [file]: zodProject.read(file).replace(/randomBytes\((.*?)\)/g, `Buffer.alloc($1, 'a?>~')`) })
  return zodProject
}

export function nestedIfs(file, index) {
  const open = range(5).map(
    depth => `${'  '.repeat(depth + 1)}if (n > ${depth}) {\n${'  '.repeat(depth + 2)}sum += ${depth + file}\n`,
  )
  const close = range(5).map(depth => `${'  '.repeat(5 - depth)}}\n`)
  return (
    `export function f${index}(n: number): number {\n  let sum = ${index}\n` +
    `${open.join('')}${close.join('')}  return sum\n}\n`
  )
}

const generated = tested => options => {
  const files = {}
  for (const file of range(tested * 2)) {
    files[`src/m${file}.ts`] = range(200)
      .map(index => nestedIfs(file, index))
      .join('\n')
    if (file >= tested) continue
    files[`test/m${file}.test.ts`] = `import { expect, test } from 'vitest'
import * as functions from '../src/m${file}'
test('m${file}', () => {
  Object.values(functions).forEach((f, index) => expect(f(index % 7)).toBeTypeOf('number'))
})
`
  }
  return new Project({ ...options, files })
}

export const smallModule = index => `export interface Options${index} {
  limit?: number
}

const DEFAULT_LIMIT = ${index + 10}

export function clamp${index}(values: number[], { limit = DEFAULT_LIMIT }: Options${index} = {}): number[] {
  if (!Array.isArray(values)) throw new TypeError('clamp${index} needs a list')
  return values.map(value => (value > limit ? limit : value))
}

export const label${index} = (value?: number): string => \`${index}: \${value ?? 'none'}\`
`

/** 40 test files that each import a barrel of 400 small modules, and use five. */
function barrel(options) {
  const files = {
    'src/index.ts': range(400)
      .map(index => `export * from './m${index}'\n`)
      .join(''),
  }
  for (const index of range(400)) files[`src/m${index}.ts`] = smallModule(index)
  for (const file of range(40)) {
    files[`test/t${file}.test.ts`] = `import { expect, test } from 'vitest'
import * as library from '../src'
test.for(${JSON.stringify(range(5).map(index => file * 5 + index))})('module %i', index => {
  expect(library['clamp' + index]([1, 1000])).toEqual([1, index + 10])
  expect(library['label' + index](2)).toBe(index + ': 2')
})
`
  }
  return new Project({ ...options, files })
}

/** 20 test files of one small module each, beside 300 real files that no test loads: RxJS, and locales of zod. */
function short(options) {
  const files = {}
  for (const index of range(20)) {
    files[`src/m${index}.ts`] = smallModule(index)
    files[`test/m${index}.test.ts`] = `import { expect, test } from 'vitest'
import { clamp${index}, label${index} } from '../src/m${index}'
test('clamp', () => expect(clamp${index}([1, 1000])).toEqual([1, ${index + 10}]))
test('label', () => expect(label${index}(2)).toBe('${index}: 2'))
`
  }
  const untested = ['rxjs/src', 'zod/src/v4/locales'].flatMap(folder =>
    readdirSync(benchModule(folder), { recursive: true })
      .filter(file => file.endsWith('.ts'))
      .map(file => `${folder}/${file}`)
      .sort(),
  )
  for (const file of untested.slice(0, 300)) files[`src/${file}`] = readFileSync(benchModule(file))
  return new Project({ ...options, files })
}

/** 2,000 files of 200 lines, in 100 folders. Tests load one in four. */
function wide(options) {
  const files = {
    'wide.test.js': `import { expect, test } from 'vitest'
const modules = Object.values(import.meta.glob('./src/*/*/m{0,1,2,3,4}.ts', { eager: true }))
test('all', () => {
  for (const functions of modules)
    Object.values(functions).forEach((f, index) => expect(f(index % 7)).toBeTypeOf('number'))
})
`,
  }
  for (const file of range(2000)) {
    const path = `src/area${file % 10}/part${Math.floor(file / 10) % 10}/m${Math.floor(file / 100)}.ts`
    files[path] = range(10)
      .map(index => `${nestedIfs(file, index)}\n`)
      .join('')
  }
  return new Project({ ...options, files })
}

const loop = options =>
  new Project({
    ...options,
    test: { testTimeout: 300_000 },
    files: {
      'src/collatz.ts': `export function longestChain(limit: number): number {
  let longest = 0
  for (let start = 1; start < limit; start++) {
    let steps = 0
    for (let n = start; n !== 1; steps++) {
      if (n % 2 === 0) n /= 2
      else n = 3 * n + 1
    }
    longest = steps > longest ? steps : longest
  }
  return longest
}
`,
      'collatz.test.ts': `import { expect, test } from 'vitest'
import { longestChain } from './src/collatz'
test('longest chain', () => {
  for (let round = 0; round < 20; round++) expect(longestChain(100_000)).toBe(350)
})
`,
    },
  })

/** 200 short child processes, from ten test files. */
function children({ coverage, ...options }) {
  const files = {
    'src/cli.js': `${range(5)
      .map(file => `import { f1 as f${file} } from './m${file}.js'`)
      .join('\n')}
console.log([f0, f1, f2, f3, f4].map(f => f(Number(process.argv[2]))).length)
`,
  }
  for (const file of range(5))
    files[`src/m${file}.js`] = range(20)
      .map(index => nestedIfs(file, index).replaceAll(': number', ''))
      .join('\n')
  for (const file of range(10)) {
    files[`test/c${file}.test.js`] = `import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
test.for(${JSON.stringify(range(20))})('child %i', n => {
  expect(String(execFileSync(process.execPath, ['src/cli.js', String(n)]))).toBe('5\\n')
})
`
  }
  return new Project({ ...options, files, coverage: { ...coverage, autoAttachSubprocess: true } })
}

/** Each takes the options of a `Project`, and returns one. */
export const workloads = {
  zod,
  barrel,
  short,
  generated: generated(100),
  loop,
  children,
  wide,
  generatedTenfold: generated(1000),
}
