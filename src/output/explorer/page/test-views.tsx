import { useMemo, useRef } from 'preact/hooks'
import { plural } from '../../../platform/support/text'
import { describeTest } from '../../../record/model/test-catalog'
import { formatRange, toRanges } from '../../wording/format'
import type { FileRow } from '../format'
import { useLoaded, useRemembered, useWasNear } from './hooks'
import { matcherFor, SearchField, usePaged } from './parts'
import { fileLink, go, testLink } from './route'
import { loadSource } from './sources'
import { loadTests, overview } from './stored'
import { TestList } from './test-list'

export function TestsView() {
  const all = useLoaded(loadTests())
  const [query, setQuery] = useRemembered('test query', '')
  const matches = matcherFor(query)
  const tests = all?.filter(test => matches(describeTest(test))) ?? []
  return (
    <>
      <h1>Tests</h1>
      <div class="controls">
        <SearchField
          label="Search tests"
          query={query}
          onQuery={setQuery}
          onEnter={() => tests[0] && go(testLink(tests[0].index))}
        />
        <span class="faint" role="status">
          {all && plural(tests.length, 'test')}
        </span>
      </div>
      <TestList
        id="tests"
        tests={tests}
        linkOf={test => testLink(test.index)}
        noteOn={test => <span class="faint">{plural(test.files.length, 'file')}</span>}
      />
    </>
  )
}

export function TestView({ index }: { index: number }) {
  const all = useLoaded(loadTests())
  const test = all?.[index]
  const [files, showMore] = usePaged(`files of test ${index}`, test?.files ?? [], 40)
  if (!test) return all && <h1>This report has no such test</h1>
  return (
    <>
      <h1>{describeTest(test)}</h1>
      <p>It ran these lines of {plural(test.files.length, 'file')}.</p>
      <ul class="rows">
        {files.map(file => (
          <LinesOfTest key={file} file={overview.files[file]!} test={index} />
        ))}
      </ul>
      {showMore}
    </>
  )
}

function LinesOfTest({ file, test }: { file: FileRow; test: number }) {
  const element = useRef<HTMLLIElement>(null)
  const source = useLoaded(useWasNear(element) ? loadSource(file) : undefined)
  const lines = useMemo(() => source?.linesOf(test) ?? [], [source])
  const [ranges, showMore] = usePaged(`lines of test ${test} in ${file.index}`, toRanges(lines).map(formatRange), 30)
  return (
    <li ref={element}>
      <a class="path" href={fileLink(file, lines[0], test)}>
        {file.path}
      </a>{' '}
      <span class="faint">{source && plural(lines.length, 'line')}</span>
      <p class="ranges">
        {ranges.map(range => (
          <a href={fileLink(file, range, test)}>{range}</a>
        ))}
        {showMore}
      </p>
    </li>
  )
}
