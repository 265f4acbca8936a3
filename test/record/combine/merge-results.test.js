import { expect, test } from 'vitest'
import { mergeResults } from '../../../src/record/combine/merge-results.ts'
import { emptyFile } from '../../../src/record/model/istanbul-data.ts'

/** Statements as "line:column-line:column=hits". */
function file(statements, untested) {
  const data = emptyFile('/a.ts')
  statements.split(' ').forEach((text, id) => {
    const [line, column, endLine, endColumn, hits] = text.split(/[:=-]/).map(Number)
    data.statementMap[id] = {
      start: { line, column },
      end: { line: endLine, column: Number.isNaN(endColumn) ? null : endColumn },
    }
    data.s[id] = hits
  })
  return { data, untested }
}

test.each([
  ['an unknown end column', '1:2-1:9=1 2:2-2:9=0', '1:2-1:x=2 2:2-2:x=3', [3, 3]],
  ['shifted columns, two on a line', '1:2-1:30=1 1:12-1:30=0', '1:0-1:31=1 1:9-1:31=0', [2, 0]],
  ['an inner statement that one side lacks', '1:0-1:30=1 1:12-1:30=0', '1:1-1:31=5', [6, 0]],
  ['an outer statement that one side lacks', '1:0-1:30=0 1:12-1:30=0', '1:12-1:x=5', [0, 5]],
  ['statements side by side that do not overlap', '1:0-1:5=0 2:0-2:5=0', '1:20-1:25=4', [0, 0]],
  ['a statement on a line of its own', '1:0-9:1=1 2:2-2:9=1', '5:2-5:9=0', [1, 1, 0]],
])('merging with %s', (_, one, other, hits) => {
  for (const order of [
    [one, other],
    [other, one],
  ])
    expect(Object.values(mergeResults(order.map(text => file(text))).get('/a.ts').data.s)).toEqual(hits)
})

test('a stand-in for an untested file gives way to a real result', () => {
  expect(mergeResults([file('1:0-1:5=0 2:0-2:5=0', true), file('1:0-1:5=0')]).get('/a.ts').data.s).toEqual({ 0: 0 })
})
