import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { LineRange } from '../../../syntax/parsing/position'
import { CodeLine } from './code-line'
import { coloursOf, type ColouredToken } from './colours'
import { useWasNear } from './hooks'
import { fileLink } from './route'
import type { OpenedSource } from './sources'

export interface Emphasis {
  changed: ReadonlySet<number>
  /** Whether unchanged lines are shown only as context for the changed ones. */
  isChangeOnly?: boolean
  stops?: ReadonlySet<number>
  /** The selected test, and its lines. */
  test?: { index: number; lines: ReadonlySet<number> }
}

interface Props {
  source: OpenedSource
  /** The lines to show. */
  lines: LineRange
  emphasis: Emphasis
  selected?: LineRange
}

const BLOCK_LINES = 100

/** Lines of a source, in blocks that are laid out, coloured and redrawn on their own. */
export function Code({ source, lines, emphasis, selected }: Props) {
  const blocks = []
  for (let start = lines.start; start <= lines.end; start += BLOCK_LINES) {
    const end = Math.min(start + BLOCK_LINES - 1, lines.end)
    const isTouched = selected && selected.start <= end && selected.end >= start
    blocks.push(
      <Block source={source} lines={{ start, end }} emphasis={emphasis} selected={isTouched ? selected : undefined} />,
    )
  }
  return (
    <div class="code" style={{ '--digits': String(source.text.length).length }}>
      {blocks}
    </div>
  )
}

function Block({ source, lines: { start, end }, emphasis, selected }: Props) {
  const element = useRef<HTMLDivElement>(null)
  const wasNear = useWasNear(element)
  const [tokens, setTokens] = useState<ColouredToken[][]>()
  useEffect(() => {
    if (!wasNear) return
    const stop = new AbortController()
    coloursOf(source, end, stop.signal).then(setTokens)
    return () => stop.abort()
  }, [wasNear])

  function lineAt(number: number) {
    const { changed, isChangeOnly, stops, test } = emphasis
    const looks = [
      selected && selected.start <= number && number <= selected.end && 'selected',
      isChangeOnly && !changed.has(number) && 'context',
      test && (test.lines.has(number) ? 'of-test' : 'context'),
    ]
    return (
      <CodeLine
        number={number}
        text={source.text[number - 1]!}
        line={source.lines[number - 1]!}
        tokens={tokens?.[number - 1]}
        link={fileLink(source.file, number, test?.index)}
        isChanged={changed.has(number)}
        isStop={stops?.has(number) ?? false}
        looks={looks.filter(Boolean).join(' ')}
      />
    )
  }
  const count = end - start + 1
  const rows = useMemo(
    () => Array.from({ length: count }, (_, index) => lineAt(start + index)),
    [tokens, emphasis, selected],
  )
  return (
    <div ref={element} class="block" style={{ '--lines': count }}>
      {rows}
    </div>
  )
}
