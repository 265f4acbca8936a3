import type { ComponentChildren } from 'preact'
import { groupBy } from '../../../platform/support/collections'
import { plural } from '../../../platform/support/text'
import { describeTestFile, describeTestInFile } from '../../../record/model/test-catalog'
import { useRemembered } from './hooks'
import { usePaged } from './parts'
import type { Test } from './stored'

interface Props {
  /** The key under which the page remembers this list's state. */
  id: string
  tests: Test[]
  linkOf: (test: Test) => string
  noteOn?: (test: Test) => ComponentChildren
}

/** With more tests than this, the list starts with its files collapsed. */
const MAX_OPEN_TESTS = 30

/** Tests under the files that hold them. */
export function TestList({ id, tests, ...rest }: Props) {
  const files = [...groupBy(tests, describeTestFile)]
  const [shown, showMore] = usePaged(`${id} files`, files, 200)
  const startsOpen = tests.length <= MAX_OPEN_TESTS || files.length === 1
  return (
    <div class="test-list">
      {shown.map(([name, inFile]) => (
        <TestFile key={`${id} ${name}`} id={`${id} ${name}`} {...{ name, startsOpen }} tests={inFile} {...rest} />
      ))}
      {showMore}
    </div>
  )
}

function TestFile({ id, name, tests, startsOpen, linkOf, noteOn }: Props & { name: string; startsOpen: boolean }) {
  const [choice, setChoice] = useRemembered<boolean | undefined>(`${id} open`, undefined)
  const isOpen = choice ?? startsOpen
  const [shown, showMore] = usePaged(id, tests, 50)
  return (
    <details open={isOpen} onToggle={({ currentTarget: { open } }) => open !== isOpen && setChoice(open)}>
      <summary>
        <span class="path">{name}</span> <span class="faint">{plural(tests.length, 'test')}</span>
      </summary>
      {isOpen && (
        <ul>
          {shown.map(test => (
            <li key={test.index}>
              <a href={linkOf(test)}>{describeTestInFile(test)}</a>
              {noteOn?.(test)}
            </li>
          ))}
          {showMore && <li>{showMore}</li>}
        </ul>
      )}
    </details>
  )
}
