import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test("the explorer's page holds each file with its figures", async ({ create }) => {
  const project = create({ files: signProject, coverage: { reporter: ['json', 'explorer'] } })
  await project.measure()
  const [, overview] = /id="data-overview">(.*?)<\/script>/.exec(project.read('coverage/explorer.html'))
  expect(JSON.parse(overview).files).toMatchObject([{ path: 'src/a.ts', lines: { covered: 2, total: 3 } }])
})
