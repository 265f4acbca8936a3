import { plural } from '../../../platform/support/text'
import { withoutRepeats } from '../../../record/model/test-catalog'
import { STATES } from './code-line'
import { useLoaded } from './hooks'
import { fileLink } from './route'
import type { OpenedSource } from './sources'
import { loadTests, overview } from './stored'
import { TestList } from './test-list'

interface Props {
  source: OpenedSource
  line: number
  onNext: () => void
  onClose: () => void
}

/** The outcome on the selected line, and its tests. */
export function LinePanel({ source, line, onNext, onClose }: Props) {
  const { state, hits } = source.lines[line - 1]!
  const all = useLoaded(loadTests())
  const tests = all?.length ? withoutRepeats(source.testsAt(line).map(index => all[index]!)) : []
  const reasons = new Set(
    source.misses.filter(miss => miss.line <= line && line <= miss.endLine).map(({ description }) => description),
  )
  const facts = [
    state ? STATES[state].words : 'Does not count',
    hits ? plural(hits, 'hit') : undefined,
    ...(state ? reasons : []),
    all && overview.hasTests && (state === 'covered' || state === 'partly') ? plural(tests.length, 'test') : undefined,
  ]
  return (
    <section class="panel" aria-label="Selected line">
      <div class="controls">
        <span role="status">
          <b>Line {line}</b> · {facts.filter(Boolean).join(' · ')}
        </span>
        <button onClick={onNext}>Next miss</button>
        <button onClick={onClose}>Close</button>
      </div>
      {tests.length > 0 && (
        <TestList
          id={`tests of ${source.file.index}:${line}`}
          tests={tests}
          linkOf={test => fileLink(source.file, line, test.index)}
        />
      )}
    </section>
  )
}
