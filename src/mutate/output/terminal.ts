import { resolve } from 'node:path'
import colors from 'tinyrainbow'
import { clickablePath } from '../../output/wording/clickable-path'
import { printable } from '../../platform/support/text'
import { MAX_NAMED_TESTS, type MutationSummary, type Survivor } from '../../record/model/mutation-summary'

export function survivorText({ file, line, description, diff, tests }: Survivor, root: string): string {
  const more = tests.length - MAX_NAMED_TESTS
  return [
    `${colors.red(`${clickablePath(resolve(root, file))}:${line}`)}  survived: ${printable(description)}`,
    ...diff.map(text => `  ${(text.startsWith('-') ? colors.red : colors.green)(printable(text))}`),
    ...tests.slice(0, MAX_NAMED_TESTS).map(test => colors.dim(`  still passed: ${printable(test)}`)),
    ...(more > 0 ? [colors.dim(`  and ${more} more`)] : []),
    '',
  ].join('\n')
}

/** The end of the output. The survivors have been printed as they came. */
export function summaryText({ headline, unjudged, remarks }: MutationSummary, root: string): string {
  const lists = unjudged.flatMap(({ heading, places }) => [
    `${printable(heading)}:`,
    ...places.map(({ file, lines }) => `  ${clickablePath(resolve(root, file))}:${lines}`),
  ])
  return [...lists, ...remarks.map(printable), printable(headline)].join('\n')
}
