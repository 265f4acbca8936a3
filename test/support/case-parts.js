// What the small projects of the case lists are made of.

export const text = (...lines) => `${lines.join('\n')}\n`
export const testing = (imports, body = '') =>
  `import { expect, test } from 'vitest'\n${imports}\ntest('t', async () => {\n${body}\n})\n`
export const tsconfig = compilerOptions => JSON.stringify({ compilerOptions: { target: 'es2022', ...compilerOptions } })
export const gate = (thresholds = { lines: 100 }, more = {}) => ({
  istanbul: { patch: { base: 'main', thresholds, ...more } },
})

export const one = text('export function one() {', '  return 1', '}')
export const tested = {
  'src/a.js': one,
  'a.test.js': testing(`import { one } from './src/a.js'`, 'expect(one()).toBe(1)'),
}
export const untested = text('export function two() {', '  return 2', '}')

export const withVue = {
  imports: [`import vue from '@vitejs/plugin-vue'`],
  plugins: ['vue()'],
  test: { environment: 'jsdom' },
}
export const mounting = name =>
  testing(
    `import { mount } from '@vue/test-utils'\nimport View from './src/${name}'`,
    'expect(mount(View).exists()).toBe(true)',
  )

// Vitest 3 runs on Vite 7, with esbuild and Babel, and the others on Vite 8.
export const lowering = (host, target) =>
  host === 'v3'
    ? { esbuild: { target, tsconfigRaw: tsconfig({ experimentalDecorators: true }) } }
    : { oxc: { target, decorator: { legacy: true } } }

export function reactCompiler(host) {
  if (host === 'v3')
    return {
      imports: [`import react from '@vitejs/plugin-react'`],
      plugins: [`react({ babel: { plugins: ['babel-plugin-react-compiler'] } })`],
    }
  const imports = [
    `import react, { reactCompilerPreset } from '@vitejs/plugin-react'`,
    `import babel from '@rolldown/plugin-babel'`,
  ]
  return { imports, plugins: ['react()', 'await babel({ presets: [reactCompilerPreset()] })'] }
}

export const shortCircuits = { istanbul: { shortCircuits: true } }
export const optional = {
  'src/a.js': text('export function name(user, seen) {', '  seen.name ??= user', '  return user?.name', '}'),
  'a.test.js': testing(`import { name } from './src/a.js'`, `expect(name({ name: 'x' }, { name: 1 })).toBe('x')`),
}
export const halfOfFour = { statements: [2, 2], branches: [2, 4] }
