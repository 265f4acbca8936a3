import { listed } from '../../platform/support/text'
import type { JudgedFigure } from '../../record/model/check'
import { MAX_NAMED_TESTS, type MutationSummary } from '../../record/model/mutation-summary'
import { codeSpan, escapeText, header, MAX_BYTES, Page, row, withCodeSpans } from './markdown-page'
import { figureVerdict } from './markdown-verdict'

/** Users' text is escaped, so it never has this. */
const MARKER = '<!-- vitest-istanbul mutate -->'
/** The section may use this much of the room that a coverage summary leaves in a comment. */
const EXTRA_BYTES = 3000
const MAX_REMARK = 500

/** Returns a Markdown summary with the survivors as its last section, in place of those of an earlier run. */
export function withSurvivorsSection(
  earlier: string,
  summary: MutationSummary | undefined,
  judged: JudgedFigure[],
): string {
  const coverage = earlier.split(MARKER)[0]!.trimEnd()
  if (!summary) return `${coverage}\n`
  const { headline, survivors, unjudged, remarks } = summary
  const page = new Page()
  page.add(...(coverage ? [coverage, ''] : []), MARKER, '', '## Mutants', '', escapeText(headline))
  for (const figure of judged) page.add('', figureVerdict(figure))

  if (survivors.length) page.add('', ...header('Survived', 'Edit', 'Diff', 'Still passed'))
  page.addRows(survivors, 'survivor', MAX_BYTES + EXTRA_BYTES / 2, ({ file, line, description, diff, tests }) => {
    const passed = escapeText(listed(tests, MAX_NAMED_TESTS).slice(0, MAX_REMARK))
    return row(`${escapeText(file)}:${line}`, withCodeSpans(description), diff.map(codeSpan).join('<br>'), passed)
  })
  const lists = unjudged.map(
    ({ heading, places }) => `${heading}: ${listed(places.map(at => `${at.file}:${at.lines}`))}`,
  )
  page.addRows([...lists, ...remarks], 'remark', MAX_BYTES + EXTRA_BYTES, remark => {
    return `\n> ${withCodeSpans(remark.slice(0, MAX_REMARK))}`
  })
  return page.text
}
