// Writes Markdown in which users' text stays text.
import { plural } from '../../platform/support/text'

/** The verdict has room of its own, so that `mutate` can draw it again. */
export const VERDICT_BYTES = 10_000
/** GitHub refuses a comment of more than 65,536 characters. Bytes are counted, with room for a bot's own text. */
export const MAX_BYTES = 60_000 - VERDICT_BYTES

export class Page {
  text = ''
  private bytes = 0

  add(...lines: string[]): void {
    const text = lines.map(line => `${line}\n`).join('')
    this.text += text
    this.bytes += Buffer.byteLength(text)
  }

  /** Adds a row for each item while the page stays under `limit`, and says how many were left out. */
  addRows<Item>(items: Item[], noun: string, limit: number, toRow: (item: Item) => string): void {
    for (const [index, item] of items.entries()) {
      const text = toRow(item)
      if (this.bytes + Buffer.byteLength(text) > limit)
        return this.add('', `${plural(items.length - index, `more ${noun}`)} left out, to fit in a GitHub comment.`)
      this.add(text)
    }
  }
}

export const row = (...cells: string[]): string => `| ${cells.join(' | ')} |`
export const header = (...cells: string[]): string[] => [row(...cells), row(...cells.map(() => '---'))]
export const capitalize = (word: string): string => word[0]!.toUpperCase() + word.slice(1)

export const codeSpan = (code: string): string => `<code>${escapeText(code)}</code>`

/**
 * Turns `code` in a description into code spans. A backtick in users' code may pair up wrongly, but can do no harm,
 * since every piece is escaped.
 */
export const withCodeSpans = (text: string): string =>
  text
    .split(/`([^`]+)`/)
    .map((piece, index) => (index % 2 ? codeSpan(piece) : escapeText(piece)))
    .join('')

/** Escapes text with character references, which are plain text to both Markdown and HTML, and in a table cell too. */
export function escapeText(text: string): string {
  // eslint-disable-next-line no-control-regex -- a line break would end the table
  return text.replace(/[\0-\x1F\\`*[\]<>&|~$@#:!]|(?<![a-z\d])_|_(?![a-z\d])/gi, char => `&#${char.charCodeAt(0)};`)
}
