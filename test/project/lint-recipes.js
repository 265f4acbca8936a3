// Gives each GitHub workflow in the docs to actionlint, which has to be on PATH.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { globSync } from 'tinyglobby'

/** GitHub documents this permission, which actionlint 1.7.12 does not know yet. */
const UNKNOWN_TO_ACTIONLINT = 'unknown permission scope "code-quality"'

const workflows = globSync(['README.md', 'docs/*.md']).flatMap(page =>
  (readFileSync(page, 'utf8').match(/(?<=```yaml\n)[^`]*^jobs:[^`]*/gm) ?? []).map(input => ({ page, input })),
)
if (!workflows.length) throw new Error('No workflow was found in the docs.')
for (const { page, input } of workflows) {
  const args = ['-ignore', UNKNOWN_TO_ACTIONLINT, '-stdin-filename', page, '-']
  execFileSync('actionlint', args, { input, stdio: ['pipe', 'inherit', 'inherit'] })
}
console.log(`actionlint accepts ${workflows.length} workflows.`)
