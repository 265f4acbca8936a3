import { plural } from '../../platform/support/text'
import {
  openChecks,
  signOf,
  type Check,
  type CheckStatus,
  type JudgedFigure,
  type RunVerdict,
} from '../../record/model/check'
import { headingOf, partialRemark } from '../wording/format'
import { escapeText, Page, VERDICT_BYTES } from './markdown-page'

const SIGNS: Record<CheckStatus, string> = { 'failed': '❌', 'not judged': '⚠️', 'passed': '✅' }
const WORDS: Record<CheckStatus, string> = { 'failed': 'missed', 'not judged': 'not judged', 'passed': 'met' }

/** Users' text is escaped, so it never has this. */
const END = '<!-- vitest-istanbul verdict -->\n'
const MAX_FINDINGS = 10
const MAX_MESSAGE = 600

export function verdictSection(verdict: RunVerdict): string {
  const page = new Page()
  const open = openChecks(verdict)
  page.add(`## ${SIGNS[signOf(verdict)]} ${verdict.summary}`, ...(open.length ? [''] : []))
  // The checks share the room, so that one with many findings does not hide the others.
  page.addRows(open, 'check', VERDICT_BYTES, check => itemOf(check, VERDICT_BYTES / open.length))
  if (verdict.partial) page.add('', `> ${escapeText(partialRemark(verdict.partial))}`)
  return `${page.text}\n${END}`
}

function itemOf(check: Check, room: number): string {
  const { status, findings, remedy } = check
  const heading = headingOf({ ...check, title: escapeText(check.title) })
  let item = `- ${SIGNS[status]} **${heading}**${remedy ? ` ${escapeText(remedy)}` : ''}`
  for (const [index, { message }] of findings.entries()) {
    const shortened = message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE)}…` : message
    const longer = `${item}\n  - ${escapeText(shortened)}`
    if (index === MAX_FINDINGS || Buffer.byteLength(longer) > room * 0.8)
      return `${item}\n  - ${plural(findings.length - index, 'finding')} left out, and listed in checks.json`
    item = longer
  }
  return item
}

export const hasVerdict = (markdown: string): boolean => markdown.includes(END)

/** Returns a summary with another verdict in place of the one that it opens with. */
export const withVerdict = (markdown: string, verdict: RunVerdict): string =>
  verdictSection(verdict) + markdown.split(END).at(-1)

export const figureVerdict = ({ status, demand }: JudgedFigure): string =>
  `${SIGNS[status]} ${WORDS[status]}: ${demand}`
