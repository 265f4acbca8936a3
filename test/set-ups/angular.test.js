import { join } from 'node:path'
import { expect } from 'vitest'
import { text } from '../support/case-parts.js'
import { sign, test } from '../support/harness.js'
import { startRepository } from '../support/repository.js'

const REPORT = 'coverage/shop/coverage-final.json'

const architect = {
  build: {
    builder: '@angular/build:application',
    options: { browser: 'src/main.ts', tsConfig: 'tsconfig.json', index: false },
    configurations: { development: { optimization: false, sourceMap: true } },
  },
  test: { builder: '@angular/build:unit-test', options: { tsConfig: 'tsconfig.json', runnerConfig: true } },
}
const compilerOptions = { target: 'es2022', module: 'preserve', skipLibCheck: true, types: ['vitest/globals'] }
const files = {
  'angular.json': JSON.stringify({
    version: 1,
    cli: { analytics: false },
    projects: { shop: { projectType: 'application', root: '', sourceRoot: 'src', architect } },
  }),
  'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
  '.gitignore': '.angular\n',
  'src/main.ts': 'export {}\n',
  'src/sign.ts': sign,
  'src/sign.spec.ts': text(`import { sign } from './sign'`, `it('is positive', () => expect(sign(2)).toBe(1))`),
  'src/badge.ts': text(
    `import { Component } from '@angular/core'`,
    `@Component({ selector: 'app-badge', template: '{{ label() }}' })`,
    'export class Badge {',
    '  label() {',
    `    return 'new'`,
    '  }',
    '}',
  ),
  'src/badge.spec.ts': text(
    `import { TestBed } from '@angular/core/testing'`,
    `import { Badge } from './badge'`,
    `it('renders', async () => {`,
    '  const fixture = TestBed.createComponent(Badge)',
    '  await fixture.whenStable()',
    `  expect(fixture.nativeElement.textContent).toContain('new')`,
    '})',
  ),
}

function angularProject(create, istanbul) {
  const project = create({ host: 'angular', way: 'alias', files })
  project.remove('vitest.config.js')
  const coverage = { provider: 'istanbul', reportOnFailure: true, istanbul }
  project.write({ 'vitest-base.config.mjs': `export default ${JSON.stringify({ test: { coverage } })}\n` })
  startRepository(project.root)
  const ng = join(project.install, 'node_modules/@angular/cli/bin/ng.js')
  const ngTest = (...args) => project.node([ng, 'test', '--coverage', '--no-watch', ...args])
  return { project, ngTest }
}

test('ng test is a whole run, which the gate, show and who can use', async ({ create }) => {
  const patch = { base: 'main', thresholds: { lines: 100 } }
  const { project, ngTest } = angularProject(create, { perTest: true, patch })
  project.write({ 'src/sign.ts': sign.replace('-1', '-2') })
  const { exit, output } = await ngTest()
  expect(exit, output).toBe(1)
  expect(output).toMatch(/Not run by any test:\n.*src\/sign\.ts:3/)
  expect(output).not.toMatch(/partial|warning/i)
  expect(project.coverage(REPORT)['src/sign.ts'].lines).toEqual({ 2: 1, 3: 0, 5: 1 })

  // In CI, Angular turns Vitest's cache off, and nothing then says where the reports went.
  for (const forgotten of ['nothing', 'node_modules/.cache']) {
    project.remove(forgotten)
    expect((await project.cli(['who', 'src/sign.ts:5'])).output).toBe('[shop] src/sign.spec.ts > is positive\n')
    expect((await project.cli(['show'])).output).toMatch('src/sign.ts:3')
  }
})

test.for([
  [[], '2 test files ran, 0 reused'],
  [['--isolate'], '1 test file ran, 1 reused'],
])('ng test %j is incremental', async ([flags, afterEdit], { create }) => {
  const { project, ngTest } = angularProject(create, { incremental: true })
  const run = async () => ({ ...(await ngTest(...flags)), coverage: project.coverage(REPORT) })
  const { output, coverage } = await run()
  expect(output).toMatch('2 test files ran, 0 reused')
  expect(await run()).toMatchObject({ exit: 0, coverage, output: expect.stringMatching('0 test files ran, 2 reused') })

  project.write({ 'src/sign.ts': sign.replace('return 1', 'return 2') })
  expect(await run()).toMatchObject({ exit: 1, coverage, output: expect.stringMatching(afterEdit) })
})
