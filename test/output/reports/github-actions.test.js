import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test('a step summary that is full is left alone', async ({ create }) => {
  const full = 'x'.repeat(2 ** 20)
  const project = create({ files: { ...signProject, 'summary.md': full }, coverage: { reporter: ['github-actions'] } })
  const { output } = await project.run([], { env: { GITHUB_STEP_SUMMARY: project.path('summary.md') } })
  expect(output).toContain('The coverage summary was left out')
  expect(project.read('summary.md')).toHaveLength(full.length)
})
