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
