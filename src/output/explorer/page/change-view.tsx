import { useMemo } from 'preact/hooks'
import { plural } from '../../../platform/support/text'
import type { LineRange } from '../../../syntax/parsing/position'
import { toRanges } from '../../wording/format'
import type { ChangeSummary, ChangedFile } from '../format'
import { Code } from './code-block'
import { useKeys, useLoaded } from './hooks'
import type { Step } from './miss-keys'
import { Packages } from './packages'
import { FigureList, usePaged } from './parts'
import { fileLink } from './route'
import { SinceBaseline } from './since-baseline'
import { NO_TEXT } from './source-view'
import { loadSource, type OpenedSource } from './sources'
import { overview } from './stored'
import { Totals, Verdict } from './verdict'

const CONTEXT = 3

export function ChangeView() {
  const { change, losses, packageTable } = overview
  useKeys({
    'n': () => focusBeside('[data-stop], .changed-files > .more', 1),
    'p': () => focusBeside('[data-stop]', -1),
    ']': () => focusBeside('.changed-file h2 a', 1),
    '[': () => focusBeside('.changed-file h2 a', -1),
  })
  return (
    <>
      {change ? <h1>The change against {change.base}</h1> : <h1>The change</h1>}
      <Verdict remarks={change?.remarks} />
      {packageTable && <Packages table={packageTable} />}
      {losses && <SinceBaseline losses={losses} />}
      {losses && change && <h2>Changed lines</h2>}
      {change && <ChangedCode change={change} />}
    </>
  )
}

function ChangedCode({ change }: { change: ChangeSummary }) {
  const [files, showMore] = usePaged('changed files', change.files, 20)
  return (
    <>
      {files.length ? (
        <Totals figures={change.totals} check="patch" prefix="changed " />
      ) : (
        <p>No changed line holds code that coverage includes.</p>
      )}
      <div class="changed-files">
        {files.map(file => (
          <FileChange key={file.index} changed={file} />
        ))}
        {showMore}
      </div>
    </>
  )
}

/** Moves the focus to the next or previous element that matches a selector, wrapping round at the ends. */
function focusBeside(selector: string, step: Step): void {
  const all = [...document.querySelectorAll<HTMLElement>(selector)]
  if (step < 0) all.reverse()
  const side = step > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING
  const target = all.find(element => document.activeElement!.compareDocumentPosition(element) & side) ?? all[0]
  target?.focus({ preventScroll: true })
  target?.scrollIntoView({ block: 'center' })
}

function FileChange({ changed }: { changed: ChangedFile }) {
  const file = overview.files[changed.index]!
  const source = useLoaded(loadSource(file))
  const { missedLines, changedLines } = changed
  return (
    <section class="changed-file">
      <header>
        <h2 class="path">
          <a href={fileLink(file, missedLines[0] ?? changedLines[0])}>{file.path}</a>
        </h2>
        {missedLines.length ? (
          <b class="bad">✗ {plural(missedLines.length, 'line')} with a miss</b>
        ) : (
          <b class="good">✓ All ran</b>
        )}
        <FigureList figures={changed} />
      </header>
      {source && (source.text.length ? <Hunks source={source} changed={changed} /> : <p>{NO_TEXT}</p>)}
    </section>
  )
}

/** Shows the changed parts of a file. The parts with a miss come first. */
function Hunks({ source, changed: { changedLines, missedLines } }: { source: OpenedSource; changed: ChangedFile }) {
  const emphasis = useMemo(() => {
    const stops = new Set(toRanges(missedLines).map(({ start }) => start))
    return { changed: new Set(changedLines), isChangeOnly: true, stops }
  }, [])
  const missed = withContext(missedLines, source.text.length)
  const isShown = (line: number): boolean => missed.some(({ start, end }) => start <= line && line <= end)
  const others = withContext(
    changedLines.filter(line => !isShown(line)),
    source.text.length,
    isShown,
  )
  const code = (lines: LineRange) => <Code source={source} lines={lines} emphasis={emphasis} />
  return (
    <>
      {missed.map(code)}
      {missed.length > 0 && others.length > 0 && <h3>The other changed lines</h3>}
      {others.map(code)}
    </>
  )
}

function withContext(lines: number[], count: number, isLeftOut?: (line: number) => boolean): LineRange[] {
  const around = lines.flatMap(line => Array.from({ length: 2 * CONTEXT + 1 }, (_, index) => line - CONTEXT + index))
  return toRanges([...new Set(around)].filter(line => line >= 1 && line <= count && !isLeftOut?.(line)))
}
