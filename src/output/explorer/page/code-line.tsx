import type { AnnotatedLine, LineState } from '../../../lines/what-ran/annotation'
import { contains } from '../../../syntax/parsing/node'
import type { ColouredToken } from './colours'

export const STATES: Record<LineState, { sign: string; words: string }> = {
  covered: { sign: '✓', words: 'Ran' },
  partly: { sign: '◐', words: 'A part or a branch did not run' },
  missed: { sign: '✗', words: 'Never ran' },
  ignored: { sign: '–', words: 'Ignored' },
}

export interface LineProps {
  number: number
  text: string
  line: AnnotatedLine
  tokens: ColouredToken[] | undefined
  link: string
  isChanged: boolean
  /** Further CSS classes for the line. */
  looks: string
  /** The line starts a run of missed changed lines, so the keys that go to the next miss stop here. */
  isStop: boolean
}

const COUNT = new Intl.NumberFormat('en', { notation: 'compact' })
const countText = (hits: number): string => `${hits < 10_000 ? hits : COUNT.format(hits)}×`

export function CodeLine({ number, text, line, tokens, link, isChanged, looks, isStop }: LineProps) {
  const { state, hits, descriptions } = line
  return (
    <div class={`line ${state ?? ''} ${looks}`} data-line={number}>
      <a class="number" href={link} tabIndex={isStop ? 0 : -1} data-stop={isStop || undefined}>
        {number}
      </a>
      <span class="hits">{hits !== undefined && countText(hits)}</span>
      {state ? (
        <span class="sign" role="img" aria-label={STATES[state].words}>
          {STATES[state].sign}
        </span>
      ) : (
        <span class="sign" />
      )}
      {isChanged ? (
        <span class="plus" role="img" aria-label="Changed">
          +
        </span>
      ) : (
        <span class="plus" />
      )}
      <span class="text">
        <code>{piecesOf(text, line, tokens)}</code>
        {descriptions.map(description => (
          <span class="reason">{description}</span>
        ))}
      </span>
    </div>
  )
}

/** Cuts a line wherever its colour or its outcome changes. */
function piecesOf(text: string, { missed, ignored }: AnnotatedLine, tokens: ColouredToken[] = []) {
  const kinds = new Map<number, string>()
  let column = 0
  for (const { length, kind } of tokens) {
    kinds.set(column, kind)
    column += length
  }
  const edges = [...missed, ...ignored].flatMap(({ start, end }) => [start, end])
  const cuts = [...new Set([0, ...kinds.keys(), ...edges])].filter(cut => cut < text.length).sort((a, b) => a - b)

  let kind = 'plain'
  const pieces = cuts.map((start, index) => {
    kind = kinds.get(start) ?? kind
    const piece = visible(text.slice(start, cuts[index + 1]))
    if (ignored.some(span => contains(span, start))) return <span class="dimmed">{piece}</span>
    if (missed.some(span => contains(span, start))) return <mark class={kind}>{piece}</mark>
    return kind === 'plain' ? piece : <span class={kind}>{piece}</span>
  })
  return !text && missed.length ? <mark> </mark> : pieces
}

/** Characters that draw nothing, or that reorder the text around them, could make code look like other code. */
function visible(code: string): string {
  // eslint-disable-next-line no-control-regex -- these are what has to be shown
  return code.replace(/[\0-\x08\x0B-\x1F\x7F\u2028-\u202E\u2066-\u2069]/g, character => {
    return `⟨U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}⟩`
  })
}
