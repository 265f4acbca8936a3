import { symlinkSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { code, signProject, spec, test } from '../../support/harness.js'

describe('cleaning', () => {
  const files = {
    ...signProject,
    'checks/b.test.ts': spec('sign', '', '../src/a'),
    'scripts/tool.js': '',
    'lib/coverage/plan.js': '',
    'brew/a.coffee': '',
    'e2e/data.json': '{}',
  }
  test.for([
    ['..', {}],
    ['checks', {}],
    ['scripts', { reporter: ['./scripts/tool.js'] }],
    ['lib/coverage', { include: code('undefined') }],
    ['brew', { include: ['**/*.coffee'] }],
    ['link', {}],
    ['package.json', {}],
    ['src', { include: code('undefined') }],
    ['e2e', { istanbul: { mergeWith: 'e2e/*.json' } }],
  ])('refuses %s', async ([reportsDirectory, coverage], { create }) => {
    const project = create({ files, coverage: { reportsDirectory, ...coverage } })
    symlinkSync('src', project.path('link'))
    const { exit, output } = await project.run()
    expect(output).toMatch(/coverage\.reportsDirectory is .* Nothing was removed/)
    expect([exit, [...Object.keys(files), 'package.json'].filter(file => !project.exists(file))]).toEqual([1, []])
  })

  test('removes an earlier HTML report, though include matches its scripts', async ({ create }) => {
    const project = create({ files: signProject, coverage: { reportsDirectory: 'src/report', reporter: ['html'] } })
    await project.run()
    project.write({ 'src/report/old.html': '' })
    expect([(await project.run()).exit, project.exists('src/report/old.html')]).toEqual([0, false])
  })
})
