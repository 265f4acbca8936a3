import { useLayoutEffect, useMemo } from 'preact/hooks'
import { plural } from '../../../platform/support/text'
import { describeTest } from '../../../record/model/test-catalog'
import { Code, type Emphasis } from './code-block'
import { useKeys, useLoaded } from './hooks'
import { LinePanel } from './line-panel'
import { fileBeside, goToMiss, openFirstMiss, type Step } from './miss-keys'
import { Crumbs, FigureList } from './parts'
import { fileLink, go, testLink, type Route } from './route'
import { loadSource, type OpenedSource } from './sources'
import { changedFiles, loadTests } from './stored'

type Props = Route & { view: 'source' }

export const NO_TEXT = 'The report lacks this source: it was not on disk, or was saved while the tests ran.'

export function SourceView(route: Props) {
  const { file } = route
  const source = useLoaded(loadSource(file))
  useKeys({ ']': () => openFirstMiss(fileBeside(file, 1)), '[': () => openFirstMiss(fileBeside(file, -1)) })
  return (
    <>
      <Crumbs path={file.path} />
      <FigureList figures={file} />
      {file.isUnlisted && <p>This file counts for the change, but has no row in the totals.</p>}
      {source && (source.text.length ? <Listing {...route} source={source} /> : <p>{NO_TEXT}</p>)}
    </>
  )
}

function Listing({ file, source, lines, test }: Props & { source: OpenedSource }) {
  const count = source.text.length
  const line = lines && Math.min(Math.max(lines.start, 1), count)
  const emphasis = useMemo((): Emphasis => {
    const ofTest = test === undefined ? undefined : { index: test, lines: new Set(source.linesOf(test)) }
    return { changed: new Set(changedFiles.get(file.index)?.changedLines), test: ofTest }
  }, [test])
  const testRun = useLoaded(test === undefined ? undefined : loadTests())?.[test!]
  useLayoutEffect(() => void (line && reveal(line)), [lines])

  const move = (step: Step): void =>
    go(fileLink(file, Math.min(Math.max((line ?? 0) + step, 1), count), test), 'replace')
  const leave = (): void => go(line ? fileLink(file, undefined, test) : fileLink(file), 'replace')
  const nextMiss = () => goToMiss(source, line, 1)
  useKeys({ j: () => move(1), k: () => move(-1), n: nextMiss, p: () => goToMiss(source, line, -1), Escape: leave })

  function selectClicked({ target }: MouseEvent): void {
    const row = (target as Element).closest<HTMLElement>('.line')
    if (row && !(target as Element).closest('a') && getSelection()!.isCollapsed)
      go(fileLink(file, row.dataset.line, test), 'replace')
  }

  return (
    <>
      <div class="controls">
        {source.misses.length > 0 ? (
          <button onClick={nextMiss}>
            Next miss <kbd>n</kbd>
          </button>
        ) : (
          <span>Nothing here was missed.</span>
        )}
        {testRun && (
          <span>
            ▶ marks {plural(emphasis.test!.lines.size, 'line')} of{' '}
            <a href={testLink(testRun.index)}>{describeTest(testRun)}</a>.{' '}
            <a href={fileLink(file, line)}>Show all tests</a>
          </span>
        )}
      </div>
      <div onClick={selectClicked}>
        <Code source={source} lines={{ start: 1, end: count }} emphasis={emphasis} selected={lines} />
      </div>
      {line && <LinePanel source={source} line={line} onNext={nextMiss} onClose={leave} />}
    </>
  )
}

/** Focuses a line, and scrolls unless it is in view between the heading and the panel. */
function reveal(line: number): void {
  const row = document.querySelector(`[data-line="${line}"]`)!
  row.querySelector('a')!.focus({ preventScroll: true })
  const { top, bottom } = row.getBoundingClientRect()
  const edgeOf = (selector: string): DOMRect => document.querySelector(selector)!.getBoundingClientRect()
  if (top < edgeOf('h1').bottom || bottom > edgeOf('.panel').top) row.scrollIntoView({ block: 'center' })
}
