// Reads the verdict back from each output.
import { expect } from 'vitest'

export const OWN_REPORTERS = ['markdown', 'github-actions', 'explorer', 'record']

/** Writes each check as `name: status`. */
export const statusesOf = ({ checks }) => checks.map(({ name, status }) => `${name}: ${status}`)

const SIGNS = { 'failed': ['❌', '✗'], 'not judged': ['⚠️', '?'], 'passed': ['✅', '✓'] }
const unescaped = markdown => markdown.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))

/** Holds each given output against `checks.json`, and that against the exit code. */
export function expectAgreement({ exit, verdict, terminal, markdowns = [], shown, annotations, explorer }) {
  const open = ['failed', 'not judged'].flatMap(status => verdict.checks.filter(check => check.status === status))
  expect([verdict.status, open[0]?.status === 'failed']).toEqual(exit ? ['failed', true] : ['passed', false])
  expect(verdict.summary.startsWith('Failed')).toBe(exit !== 0)
  const [emoji, sign] = SIGNS[open[0]?.status ?? 'passed']
  const headings = open.map(({ title, status }) => `${title}: ${status}.`)
  const headingsIn = text => text.match(/(?<=^[✗?] ).*?: (failed|not judged)\./gm) ?? []

  expect(terminal.trimEnd().split('\n').at(-1)).toBe(` % Verdict: ${sign} ${verdict.summary}`)
  expect(headingsIn(terminal)).toEqual(headings)
  for (const markdown of markdowns.map(unescaped)) {
    expect(markdown.trimStart().split('\n')[0]).toBe(`## ${emoji} ${verdict.summary}`)
    expect(markdown.match(/(?<=^- \S+ \*\*).*(?=\*\*)/gm) ?? []).toEqual(headings)
    if (!exit) expect(markdown).not.toContain('❌')
  }
  if (shown !== undefined) {
    expect(shown.split('\n')[0]).toBe(`Verdict of the last run: ${sign} ${verdict.summary}`)
    expect(headingsIn(shown)).toEqual(headings)
  }
  if (annotations !== undefined) {
    const errors = (annotations.match(/(?<=^::error title=).*?(?= \(failed\)::)/gm) ?? []).map(decodeURIComponent)
    expect(errors).toEqual(open.filter(({ status }) => status === 'failed').map(({ title }) => title))
  }
  if (explorer !== undefined) {
    const embedded = JSON.parse(/id="data-verdict">(.*)<\/script>/.exec(explorer)[1])
    expect([embedded.summary, statusesOf(embedded)]).toEqual([verdict.summary, statusesOf(verdict)])
  }
}

/** Runs `command` as a GitHub step, in a project that has `OWN_REPORTERS`, and holds all outputs to one verdict. */
export async function judgedBy(project, command) {
  project.remove('../summary.md')
  const result = await command({ env: { GITHUB_STEP_SUMMARY: project.path('../summary.md') } })
  const verdict = project.json('coverage/checks.json')
  expectAgreement({
    exit: result.exit,
    verdict,
    terminal: result.stdout,
    annotations: result.stdout,
    markdowns: [project.read('coverage/coverage.md'), project.read('../summary.md')],
    explorer: project.read('coverage/explorer.html'),
    shown: (await project.cli(['show'])).stdout,
  })
  return { ...result, verdict, statuses: statusesOf(verdict) }
}
