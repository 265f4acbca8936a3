// A workspace of three packages, each of which runs its own tests. The root's config holds the gates.
import { symlinkSync } from 'node:fs'
import { expect } from 'vitest'
import { fn } from './cart.js'
import { testing, text } from './case-parts.js'
import { startRepository } from './repository.js'

export const [MONEY, TEXT, SHOP] = ['packages/money', 'packages/text', 'apps/shop']

export const ownConfig = (coverage = {}, test = {}) => {
  const own = { enabled: true, include: ['src/**'], reporter: ['record'], istanbul: { perTest: true }, ...coverage }
  const options = JSON.stringify({ pool: 'threads', ...test, coverage: own })
  return text(
    `import { istanbul } from 'vitest-istanbul/plugin'`,
    `export default { plugins: [istanbul()], test: ${options} }`,
  )
}

export const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]))

export function member(folder, files, dependencies = {}) {
  const manifest = { name: folder.split('/').at(-1), type: 'module', exports: './src/index.js', dependencies }
  return within(folder, { 'package.json': JSON.stringify(manifest), 'vitest.config.js': ownConfig(), ...files })
}

export const calling = (name, value = `${name}(1)`) => testing(`import { ${name} } from './src/index.js'`, value)

export const workspaceFiles = {
  'package.json': JSON.stringify({ type: 'module', private: true, workspaces: ['packages/*', 'apps/*'] }),
  ...member(MONEY, {
    'src/index.js': fn('cents', 'n * 100') + fn('euros', 'n / 100'),
    'cents.test.js': calling('cents'),
    'euros.test.js': calling('euros'),
  }),
  ...member(TEXT, { 'src/index.js': fn('shout', 'n + "!"'), 'a.test.js': calling('shout') }),
  ...member(
    SHOP,
    {
      'src/index.js': `import { cents } from 'money'\n${fn('price', 'cents(n)')}`,
      'a.test.js': calling('price', 'expect(price(1)).toBe(100)'),
    },
    { money: '*' },
  ),
}

export const rootCoverage = {
  include: ['{apps,packages}/*/src/**'],
  reporter: ['markdown', 'lcovonly', 'json'],
  istanbul: { patch: { base: 'main', thresholds: { lines: 100 } }, baseline: { maxLost: 0, dir: '../baselines' } },
}

/** Adds `testsOf`, `check`, `git` and `commit` to a project, and links the package `money` as an install would. */
export function asWorkspace(project, { isNew = true } = {}) {
  if (isNew) symlinkSync('../packages/money', project.path('node_modules/money'))
  return Object.assign(project, isNew && startRepository(project.root), {
    async testsOf(folders = [MONEY, TEXT, SHOP], args = []) {
      const runs = folders.map(folder => project.vitest(['run', ...args], { cwd: project.path(folder) }))
      for (const { exit, output } of await Promise.all(runs)) expect(exit, output).toBe(0)
    },
    check: (...flags) => project.cli(['check', '{apps,packages}/*/coverage', ...flags]),
    removeRecords: (folders = [MONEY, TEXT, SHOP]) => folders.forEach(folder => project.remove(`${folder}/coverage`)),
  })
}

export const createWorkspace = (create, { files, coverage, ...rest } = {}) =>
  asWorkspace(create({ files: { ...workspaceFiles, ...files }, coverage: { ...rootCoverage, ...coverage }, ...rest }))

/** Runs every package on the main branch and stores that. The records are then gone, as in a new checkout. */
export async function stored(workspace, folders) {
  await workspace.testsOf(folders)
  expect((await workspace.check()).output).toMatch('This run was stored')
  workspace.removeRecords(folders)
  return workspace
}

export const says = (exit, words) => ({ exit, output: expect.stringMatching(words) })

/** The table by package that a command printed, as the cells of each package. */
export function tableIn({ output }) {
  const rows = output.match(/^\| .* \|$/gm).map(row =>
    row
      .split('|')
      .slice(1, -1)
      .map(cell => cell.trim()),
  )
  return Object.fromEntries(rows.slice(1).map(([name, ...cells]) => [name, cells]))
}
